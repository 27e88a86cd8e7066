// Package crc is CRC32C, the one checksum of blobs and scratch files.
package crc

import "hash/crc32"

// Bytes is the size of a stored checksum.
const Bytes = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Update extends the checksum sum, which starts at zero, over data.
func Update(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, castagnoli, data)
}
