package posting

import "math/bits"

// AppendGolomb appends fewer values than fill a block: the order of their codes (1),
// and an exponential Golomb code for each.
func AppendGolomb(dst []byte, values []uint32) []byte {
	totalBits := 0
	for _, v := range values {
		totalBits += bits.Len32(v)
	}
	order := golombOrder(totalBits, len(values), maxGapOrder)
	w, buf := startBits(append(dst, byte(order)), len(values)*maxCodeBytes)
	for _, v := range values {
		// This is putGolomb for the usual code, which one put can take, without its call.
		x := uint64(v) + 1<<(order&63)
		m := uint(bits.Len64(x)-1) & 63
		if zeros := (m - order) & 63; zeros+m < 56 {
			w = w.put(buf, ((x^1<<m)<<1|1)<<zeros, zeros+m+1)
		} else {
			w = w.putGolomb(buf, v, order)
		}
	}
	return w.finish(buf)
}

// ReadGolomb fills values from what AppendGolomb wrote, and returns the rest of src.
func ReadGolomb(values []uint32, src []byte) (rest []byte, err error) {
	if len(src) == 0 || src[0] > maxGapOrder {
		return nil, ErrCorrupt
	}
	endBit, ok := readGolombs(values, src[1:], 0, uint(src[0]))
	end := 1 + int(endBit+7)/8
	if !ok || end > len(src) {
		return nil, ErrCorrupt
	}
	return src[end:], nil
}
