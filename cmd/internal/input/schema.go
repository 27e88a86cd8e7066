package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// maxFoundColumns limits the columns that are found without being asked for.
const maxFoundColumns = 4096

// field is a name in the input, and where its values go.
type field struct {
	name    string
	columns []int // several if both the field and an object around it are asked for
	isID    bool
	idCopy  []byte
	// hasWeights is set for the field of Options.Weights, which gives no column any text.
	hasWeights bool
	// takesNumbers is set if a number or boolean makes it a column, as text would.
	takesNumbers bool
	// skipped is set once a number or boolean was left out, for want of a column.
	skipped bool
	// blanked is the same for a blank cell of a table.
	blanked bool
}

func (f *field) wanted() bool { return f.isID || f.hasWeights || len(f.columns) > 0 }

// schema maps the fields of all inputs to columns.
type schema struct {
	columns []string
	asked   bool // the columns are fixed; otherwise each text field becomes one
	stored  []string
	id      string
	weights string
	found   map[string]bool // the names asked for that some input has
	fields  []*field        // in order of appearance
	byName  map[string]*field
	// mayGrow is set if an input may have fields that its start does not show.
	mayGrow bool
	// settled is set for a Part, which may bring no other columns.
	settled *Settled
}

func newSchema(o Options) *schema {
	s := &schema{
		columns: o.FixedColumns(),
		asked:   len(o.Columns) > 0,
		stored:  o.Stored,
		id:      o.ID,
		weights: o.Weights,
		found:   make(map[string]bool),
		byName:  make(map[string]*field),
	}
	if s.weights != "" {
		s.columnFor(s.weights)
	}
	return s
}

// field returns the field with the given dotted path.
func (s *schema) field(name string) *field {
	if f := s.byName[name]; f != nil {
		return f
	}
	f := &field{name: name, isID: s.isID(name), takesNumbers: slices.Contains(s.stored, name)}
	if f.isID {
		s.found[s.id] = true
	}
	if f.hasWeights = s.weights != "" && name == s.weights; f.hasWeights {
		s.found[name] = true
	}
	for i, column := range s.columns {
		if s.asked && within(name, column) && column != s.weights && !f.hasWeights {
			f.columns = append(f.columns, i)
			s.found[column] = true
		}
	}
	if f.isID && !s.asked && slices.Contains(s.stored, s.id) {
		f.columns = []int{s.columnFor(s.id)}
	}
	if s.settled != nil && slices.Contains(s.settled.Fields, exact(name)) {
		f.columns = []int{s.columnFor(columnName(name))}
	}
	s.fields = append(s.fields, f)
	s.byName[name] = f
	return f
}

// typedValues are where MongoDB's Extended JSON puts a value that has a type.
var typedValues = []string{".$oid", ".$uuid", ".$numberInt", ".$numberLong", ".$numberDouble", ".$numberDecimal", ".$date", ".$date.$numberLong", ".$binary.base64"}

func (s *schema) isID(name string) bool {
	rest, ok := strings.CutPrefix(name, s.id)
	return ok && s.id != "" && (rest == "" || slices.Contains(typedValues, rest))
}

// within reports whether path is the field or object with the given name, or inside it.
func within(path, name string) bool {
	rest, ok := strings.CutPrefix(path, name)
	return ok && (rest == "" || rest[0] == '.')
}

// awaitsText reports whether f becomes a column once it holds text.
func (s *schema) awaitsText(f *field) bool { return !s.asked && !f.wanted() }

// addColumn makes a column of a field that awaits text.
func (s *schema) addColumn(f *field) error {
	if s.settled != nil {
		return errNewField(f.name)
	}
	name := columnName(f.name)
	if len(s.columns) >= maxFoundColumns && !slices.Contains(s.columns, name) {
		return fmt.Errorf("there are more text fields than the limit of %d; choose some with --columns", maxFoundColumns)
	}
	f.columns = []int{s.columnFor(name)}
	return nil
}

// checkSettled reports a column that a Part has brought in another way than by addColumn.
func (s *schema) checkSettled() error {
	if s.settled != nil && len(s.columns) > len(s.settled.Columns) {
		return errNewField(s.columns[len(s.settled.Columns)])
	}
	return nil
}

func errNewField(name string) error {
	return fmt.Errorf("%.80q holds text, and had none in the first records, from which the plan took its columns; plan again, and name all columns with --columns", name)
}

// columnFor returns the column of a name, which is added if it is new.
func (s *schema) columnFor(name string) int {
	if column := slices.Index(s.columns, name); column >= 0 {
		return column
	}
	s.columns = append(s.columns, name)
	return len(s.columns) - 1
}

// columnName makes a field's name fit for a column, which may not be empty or
// hold control characters.
func columnName(name string) string {
	if name == "" {
		return "_"
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, name)
}

// usePlainText returns the column of text that has no fields.
func (s *schema) usePlainText() int {
	s.found[BodyColumn] = true
	s.found[s.id] = true
	return s.columnFor(BodyColumn)
}

// missing returns the names asked for that no input has had so far.
func (s *schema) missing() (names []string) {
	for _, name := range s.columns {
		if (s.asked || name == s.weights) && !s.found[name] {
			names = append(names, name)
		}
	}
	if s.id != "" && !s.found[s.id] && !slices.Contains(names, s.id) {
		names = append(names, s.id)
	}
	return names
}

// check reports, after the last record, that there was nothing to index under a name.
func (s *schema) check() error {
	if len(s.fields) == 0 && len(s.found) == 0 {
		return errors.New("no record has any field; check --input-format")
	}
	if names := s.missing(); len(names) > 0 {
		return errNoSuchField(names, s.fieldNames())
	}
	if len(s.columns) == 0 {
		return fmt.Errorf("no field holds text; choose with --columns from %s%s", quoteNames(s.fieldNames()), s.weightsHint())
	}
	return nil
}

func errNoSuchField(missing, present []string) error {
	return fmt.Errorf("no record has a field %s; --columns and --id can name %s", quoteNames(missing), quoteNames(present))
}

func (s *schema) fieldNames() []string { return namesOf(s.fields) }

func namesOf(fields []*field) (names []string) {
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}

// possibleColumns returns the columns, and those that later text would make of the
// fields met so far.
func (s *schema) possibleColumns() []string {
	names := slices.Clone(s.columns)
	for _, f := range s.fields {
		if s.awaitsText(f) {
			names = append(names, columnName(f.name))
		}
	}
	return names
}

// passedOver returns the fields that had values, but no text to become a column by.
func (s *schema) passedOver() (names []string) {
	for _, f := range s.fields {
		if f.skipped && s.awaitsText(f) {
			names = append(names, f.name)
		}
	}
	return names
}

// weightsHint ends a message about fields, if an object has so many numbers that its keys may be terms.
func (s *schema) weightsHint() string {
	const manyKeys = 16
	keys := map[string]int{}
	for _, name := range s.passedOver() {
		if dot := strings.LastIndexByte(name, '.'); dot > 0 {
			object := name[:dot]
			if keys[object]++; keys[object] == manyKeys {
				return fmt.Sprintf("; if %.80q maps terms to weights, name it in --weights", object)
			}
		}
	}
	return ""
}

// skipLiteral notes that a number or boolean is left out, for want of a column.
func (r *Reader) skipLiteral(f *field) {
	if !f.skipped && r.learn() == nil {
		f.skipped = true
	}
}

// skipBlank is skipLiteral for a blank cell. Only Split asks, and it has no forks, which share their fields.
func (r *Reader) skipBlank(f *field) {
	if !r.isFork {
		f.blanked = true
	}
}

// addLateColumn makes a column of a field whose first text is in the current record.
func (r *Reader) addLateColumn(f *field) error {
	if err := r.learn(); err != nil {
		return err
	}
	if r.isPart {
		return errNewField(f.name)
	}
	if f.skipped {
		r.warn(fieldNotice, r.at, "%q holds text for the first time, and is indexed from here on; to index its earlier numbers too, name it in --columns", f.name)
	} else if r.stats.Records > 0 {
		r.warn(fieldNotice, r.at, "%q is a new text field, and is indexed too", f.name)
	}
	return r.schema.addColumn(f)
}

// checkNames looks for the names asked for among the fields of an input that
// lists them all at its start. Another input may still have those that it lacks.
func (r *Reader) checkNames(present []string) error {
	r.shard.note(present)
	for _, p := range r.partitions {
		present = append(present, p.field.name)
	}
	var missing []string
	for _, name := range r.options.names() {
		if !slices.ContainsFunc(present, func(path string) bool { return within(path, name) }) {
			missing = append(missing, name)
		}
	}
	switch {
	case len(missing) == 0:
		return nil
	case r.oneInput || slices.Contains(missing, r.options.ID):
		return errNoSuchField(missing, present)
	}
	r.warn(fieldNotice, r.at, "there is no field %s, so it is empty in this input", quoteNames(missing))
	return nil
}

// foldName is the form in which names that people type into a header compare.
func foldName(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(name), " "))
}

// respell returns names with those that were asked for spelled as they were asked
// for, where they differ only in case and spaces, and none matches exactly.
func respell(names, asked []string) []string {
	respelled := slices.Clone(names)
	for _, want := range asked {
		if slices.Contains(names, want) {
			continue
		}
		for i, name := range names {
			if foldName(name) == foldName(want) && !slices.Contains(asked, name) {
				respelled[i] = want
			}
		}
	}
	return respelled
}
