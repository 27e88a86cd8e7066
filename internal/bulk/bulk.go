// Package bulk hands the search engine two methods of blob.Cursor that serve only its inner
// loops. They are not exported, so that they can change with it.
//
// Package blob sets both as it starts. Their types cannot be named here, since they take a cursor.
package bulk

// MarkBlock and AppendPositions are the method expressions of markBlock and appendPositions.
var MarkBlock, AppendPositions any
