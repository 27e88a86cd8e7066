package jsonscan

import "cmp"

// maxTreeBytes bounds the memory of a tree of fields. Only data that is used as
// keys comes near it.
const (
	maxTreeBytes    = 4 << 20
	bytesOfOneField = 192
)

// MaxFields is how many fields are tracked at most; fewer, if their keys are long.
const MaxFields = maxTreeBytes / bytesOfOneField

// Field is a key at one place in the records. Arrays do not count as a place: in
// {"a":[{"b":1}]} the 1 is a value of a.b.
type Field struct {
	// Path is the keys from the record down to the field, joined with dots.
	Path string
	// Tag is for the caller's use.
	Tag any

	spelling string // the key as it stands in the input, with its escapes
	isMap    bool
	children map[string]*Field
	// Records mostly repeat the order of their keys, which saves the map lookup.
	firstChild, nextSibling *Field
	// others stands for the keys below this field that a full tree has no room for.
	others *Field
}

// child returns the field for a key of parent that follows previous.
func (s *Scanner) child(parent, previous *Field, key Value) *Field {
	if parent.others == parent {
		return parent
	}
	expected := &parent.firstChild
	if previous != nil {
		expected = &previous.nextSibling
	}
	if *expected != nil && (*expected).spelling == string(key.Raw) {
		return *expected
	}
	field := parent.children[string(key.Raw)]
	if s.frozen {
		return cmp.Or(field, unknown)
	}
	if field == nil {
		field = s.addChild(parent, key)
		if field == nil {
			return parent.otherKeys()
		}
	}
	*expected = field
	return field
}

func (f *Field) otherKeys() *Field {
	if f.others == nil {
		f.others = &Field{Path: f.Path + ".*"}
		f.others.others = f.others
	}
	return f.others
}

// addChild returns nil if the tree is full.
func (s *Scanner) addChild(parent *Field, key Value) *Field {
	if len(key.Raw) > (maxTreeBytes-s.treeBytes-bytesOfOneField-len(parent.Path))/2 {
		s.overflowed = true
		return nil
	}
	s.treeBytes += bytesOfOneField + len(parent.Path) + 2*len(key.Raw)
	field := &Field{Path: string(key.AppendText(nil)), spelling: string(key.Raw)}
	if parent != &s.root {
		field.Path = parent.Path + "." + field.Path
	}
	field.isMap = s.Map != nil && field.Path == s.MapPath
	if parent.children == nil {
		parent.children = make(map[string]*Field)
	}
	parent.children[field.spelling] = field
	return field
}

// Expect makes sure that the fields on a dotted path are known, even if the tree
// fills up before the input shows them.
func (s *Scanner) Expect(keys []string) {
	field := &s.root
	for _, key := range keys {
		field = s.child(field, nil, Value{Kind: String, Raw: []byte(key)})
	}
}

// unknown stands for every key that a frozen tree lacks.
var unknown = new(Field)

// Freeze returns a scanner without Visit and Map that knows the same fields, with a copy of each tag.
// It learns no more, and visits other keys as a field without a tag. So copies of it may
// run at once.
func (s *Scanner) Freeze(copyTag func(any) any) Scanner {
	return Scanner{root: *s.root.clone(copyTag), frozen: true}
}

func (f *Field) clone(copyTag func(any) any) *Field {
	clone := &Field{Path: f.Path, spelling: f.spelling, isMap: f.isMap}
	if f.Tag != nil {
		clone.Tag = copyTag(f.Tag)
	}
	if len(f.children) == 0 {
		return clone
	}
	clone.children = make(map[string]*Field, len(f.children))
	for spelling, child := range f.children {
		clone.children[spelling] = child.clone(copyTag)
	}
	cloneOf := func(child *Field) *Field {
		if child == nil {
			return nil
		}
		return clone.children[child.spelling]
	}
	clone.firstChild = cloneOf(f.firstChild)
	for _, child := range f.children {
		cloneOf(child).nextSibling = cloneOf(child.nextSibling)
	}
	return clone
}

// Overflowed reports whether the input had more distinct keys than are tracked.
// Their values are visited under the path of the object around them, and ".*".
func (s *Scanner) Overflowed() bool { return s.overflowed }
