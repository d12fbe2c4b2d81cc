package builder

import (
	"encoding/binary"
	"iter"
	"strings"
)

// A valueLog holds the values of one attribute in the order listed, each with its owner: the index of a listed edge, or the handle of a node.
//
// A value costs its text and two varints, which are usually a byte each: how far its owner is from the last, and its length.
// Both are in chunks, so that growing copies little.
type valueLog struct {
	chunks    []*valueChunk
	count     int
	lastOwner uint32
}

type valueChunk struct {
	varints []byte
	text    strings.Builder
}

const valuesPerChunk = 1 << 16

func (l *valueLog) add(owner uint32, value string) {
	if l.count%valuesPerChunk == 0 {
		l.startChunk()
	}
	chunk := l.chunks[len(l.chunks)-1]
	chunk.varints = binary.AppendVarint(chunk.varints, int64(owner)-int64(l.lastOwner))
	chunk.varints = binary.AppendUvarint(chunk.varints, uint64(len(value)))
	chunk.text.WriteString(value)
	l.lastOwner = owner
	l.count++
}

// startChunk expects a chunk to be about as large as the one before.
func (l *valueLog) startChunk() {
	chunk := new(valueChunk)
	if len(l.chunks) > 0 {
		full := l.chunks[len(l.chunks)-1]
		chunk.varints = make([]byte, 0, len(full.varints)+len(full.varints)/32)
		chunk.text.Grow(full.text.Len() + full.text.Len()/32)
	}
	l.chunks = append(l.chunks, chunk)
}

// all yields each owner with its value.
func (l *valueLog) all() iter.Seq2[uint32, string] {
	return func(yield func(uint32, string) bool) {
		var owner int64
		for _, chunk := range l.chunks {
			varints, text := chunk.varints, chunk.text.String()
			for len(varints) > 0 {
				step, stepBytes := binary.Varint(varints)
				length, lengthBytes := binary.Uvarint(varints[stepBytes:])
				owner += step
				if !yield(uint32(owner), text[:length]) {
					return
				}
				varints, text = varints[stepBytes+lengthBytes:], text[length:]
			}
		}
	}
}

// renamed returns the values under new owners, less those whose owner becomes noNode.
func (l *valueLog) renamed(rename func(Handle) Handle) valueLog {
	var renamed valueLog
	for node, value := range l.all() {
		if owner := rename(node); owner != noNode {
			renamed.add(owner, value)
		}
	}
	return renamed
}
