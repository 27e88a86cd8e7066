// Package bulk hands the search engine two methods of blob.Cursor that serve only its inner
// loops. They are not exported, so that they can change with it.
//
// Package blob sets both as it starts. Their types cannot be named here, since they take a cursor.
package bulk

var (
	// MarkBlock is the method expression of markBlock.
	MarkBlock any
	// AppendPositions is that of appendPositions.
	AppendPositions any
)
