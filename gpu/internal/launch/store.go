package launch

import "github.com/hearsay-sim/hearsay/kernels"

// A Segment is a part of a batch's input. Its words never change, so equal
// addresses mean equal contents.
type Segment struct {
	Offset int
	Words  []uint32
}

// KeptWords is the most that a store grows beyond its first batch before it starts
// afresh. It holds the tables of some thousands of settings.
const KeptWords = 4 << 20

// A Store gives tables their places in the input of one stream's batches. It only
// ever appends, so each batch's input opens with what the device already holds.
// The zero value is empty.
type Store struct {
	segments []Segment
	// words is the end of the last segment, and firstWords what it was after one batch.
	words, firstWords int
	// settingWords is the part of them that is settings' tables.
	settingWords int
	placed       map[*uint32]uint32
	settings     map[*kernels.DegreeTables]settingTables
}

// settingTables are the offsets of a setting's tables by degree.
type settingTables struct {
	stageTables
	sends uint32
}

func (s *Store) clear() {
	*s = Store{words: firstOffset, placed: map[*uint32]uint32{}, settings: map[*kernels.DegreeTables]settingTables{}}
}

// cutIn has a batch cut that builds on the store, or that starts it afresh. OfGraph is a table of the batch's first graph.
func cutIn[B interface{ Bytes() int64 }](s *Store, ofGraph []uint32, memory int64, cut func() (B, error)) (B, error) {
	if s.worthKeeping(ofGraph) {
		if b, err := cut(); err == nil && b.Bytes() <= memory {
			return b, nil
		}
	}
	s.clear()
	b, err := cut()
	s.firstWords = s.words
	return b, err
}

func (s *Store) worthKeeping(ofGraph []uint32) bool {
	// Past graphs are dead weight, worth carrying only to keep the settings among them.
	const leastRoom = 64 << 10
	room := min(KeptWords, leastRoom+4*s.settingWords)
	if _, held := s.placed[&ofGraph[0]]; held {
		return s.words <= s.firstWords+room
	}
	return s.words > 0 && s.words <= room
}

// place adds words, unless they are there already, and returns their offset.
func (s *Store) place(words []uint32) uint32 {
	if len(words) == 0 {
		return firstOffset
	}
	at, known := s.placed[&words[0]]
	if !known {
		at = uint32(s.words)
		s.placed[&words[0]] = at
		s.segments = append(s.segments, Segment{s.words, words})
		s.words += wholeLines(len(words))
	}
	return at
}

func (s *Store) placeSetting(tables *kernels.DegreeTables) settingTables {
	placed, known := s.settings[tables]
	if !known {
		before := s.words
		placed = settingTables{s.placeStages(&tables.Opening, &tables.Gossip), s.place(asWords(tables.Sends))}
		s.settings[tables] = placed
		s.settingWords += s.words - before
	}
	return placed
}

// wholeLines rounds a table's size up, so that the next starts on a line of the cache.
func wholeLines(words int) int { return ceilDiv(words, warp) * warp }
