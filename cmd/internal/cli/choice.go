package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
)

// everyColumn is the value of a choice that is given without names.
const everyColumn = "*"

// Choice is a flag that gives a feature to all columns, as --positions does, or to
// those that it names, as --positions=title,body does.
type Choice struct {
	// Names is nil if the flag was not given.
	Names []string
	flag  string
}

// Register adds the flag to cmd.
func (c *Choice) Register(cmd *cobra.Command, flag, usage string) {
	c.flag = "--" + flag
	cmd.Flags().StringSliceVar(&c.Names, flag, nil, usage)
	cmd.Flag(flag).NoOptDefVal = everyColumn
}

// IsGiven reports whether the flag was on the command line.
func (c Choice) IsGiven() bool { return c.Names != nil }

// Has reports whether the flag chooses a column.
func (c Choice) Has(column string) bool { return c.HasAll() || slices.Contains(c.Names, column) }

// HasAll reports whether it chooses every column.
func (c Choice) HasAll() bool { return slices.Contains(c.Names, everyColumn) }

// Named returns the columns that the flag names one by one.
func (c Choice) Named() []string {
	return slices.DeleteFunc(slices.Clone(c.Names), func(name string) bool { return name == everyColumn })
}

// Check reports an empty flag, and names that became one of the inputs because a space
// parts them from the flag.
func (c Choice) Check(inputs []string) error {
	if c.IsGiven() && (len(c.Names) == 0 || slices.Contains(c.Names, "")) {
		return fmt.Errorf("%s names an empty column; without = it chooses all", c.flag)
	}
	for _, input := range inputs {
		if c.HasAll() && input != "-" && isBareWord(input) {
			return fmt.Errorf("there is no input %q; to name columns, write %s=%s", input, c.flag, input)
		}
	}
	return nil
}

// CheckColumns reports a column that the flag names and columns lacks.
func (c Choice) CheckColumns(columns []string) error {
	for _, name := range c.Names {
		if name != everyColumn && !slices.Contains(columns, name) {
			return Usagef("%s names the column %q, but the columns are %q", c.flag, name, columns)
		}
	}
	return nil
}
