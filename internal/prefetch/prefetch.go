// Package prefetch asks the CPU for memory that will soon be used, which Go cannot. It
// is only a hint, and changes no result.
package prefetch
