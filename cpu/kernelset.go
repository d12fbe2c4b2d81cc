package cpu

// cpu/_gen reads this file for the kernels' signatures, so it imports nothing.

// Sizes that the kernels and their callers agree on; cpu/_gen repeats them.
const (
	// coinPlanes and ladderPlanes are how many of a uniform's 32 bits the kernels
	// compare. The few lanes that these leave tied are decided one by one.
	coinPlanes   = 12
	ladderPlanes = 4 * ladderDigits
	ladderDigits = 4
	// digitEntries is the size of a table of "this digit is below k", k = 0 to 16.
	digitEntries = 17
	// lowPlanes is how many bits of F a node has, unless it has none or needs more.
	lowPlanes = 4
)

// A kernelSet is the inner loops at one vector width.
//
// A word has one bit for each lane, and is lanes/64 elements of a []uint64.
// Strides and positions count words. A number is stored as planes: one word for
// each of its bits. A kernel that returns an int has filled that much of its laneList.
// The assembly checks no bounds; portableKernels is its plain twin.
type kernelSet struct {
	lanes int

	// philox draws planes of uniforms.
	philox func(a philoxArgs)
	// toss compares uniforms with chances, and lists the ties.
	toss func(a tossArgs) int

	// tabulate draws the top digits of uniforms, as entries 1 to 15 of a table for each.
	tabulate func(a tabulateArgs)
	// countRungs counts the rungs above each node's uniform, and lists the ties.
	countRungs func(a countRungsArgs) int

	// findDigits is kernels.Chunk.Split for some nodes. It lists where it may have rejected.
	findDigits func(a findDigitsArgs) int
	// pick runs Floyd's algorithm on each node's digits, and writes a word for each slot.
	pick func(a pickArgs)
	// scatter copies the word of each slot to its place in arcs.
	scatter func(arcs []uint64, places []uint32, slots []uint64)

	// transpose turns 32 planes, highest first, into a list.
	transpose func(list []uint32, planes []uint64)
	// split is kernels.Chunk.Split on a list of uniforms. It lists the words of the
	// list that may hold a rejected one, with all bits of its group set.
	split func(a splitArgs) int
	// separate is Floyd's algorithm on lists: a pick that repeats an earlier one
	// becomes the last slot of its range. Ranges count up from firstRange.
	separate func(picks []uint32, firstRange int)
	// markPicks sets the lanes in which each node is picked by one sender.
	markPicks func(a markPicksArgs)

	// The pulls list the nodes that this hop reaches. Any needs one message and
	// Count more than F; with Arcs, a message also needs its arc's mask.
	pullAny, pullAnyArcs, pullCount, pullCountArcs func(a pullArgs) int
	// pushAll sends some nodes' messages along all their arcs, and pushMasks through the arcs' masks.
	pushAll, pushMasks func(a pushArgs)
	// collect is the pull that follows a push. It takes the words received as senders.
	collect func(a pullArgs) int
	// commit moves the lanes just reached from waiting to senders.
	commit func(a commitArgs)

	// offer queues the coins of some nodes' arcs, in the lanes in which they have just
	// become senders and the receivers have received nothing.
	offer func(a offerArgs) int
	// sift fills the queue with some coins, in the lanes that their receivers have still not received.
	sift func(a siftArgs) int
	// settle compares a block of four planes with each coin's chance. It adds
	// the lanes that win to received, and lists the ties.
	settle func(a settleArgs) int
	// tossGroups draws and compares a block for coins of one group of lanes each.
	tossGroups func(a tossGroupsArgs)

	// countLanes counts, for each lane, the words[ids[i]] that have it set. Lane 8j+k
	// gets byte j of the kth word of sums, so there can be 255 ids at most.
	countLanes func(sums, words []uint64, ids []uint32)

	// fill sets span words from each slots[i]*stride to value, which is 0 or -1.
	fill func(dst []uint64, slots []uint32, stride, span, value int)
	// regroup fills dst word by word. Its ith group of 32 lanes comes from the
	// group from[i] after the start of the same word of src, within masks[i].
	regroup func(dst, src []uint64, from []uint32, masks []uint64)
}

// A laneList holds some nodes, or positions in a tile, each with a word of lanes.
type laneList struct {
	ids   []uint32
	lanes []uint64
}

// failCounts holds F, the number of messages that a node misses, for every node
// and lane. Node v has depth[v] planes, lowest first: lowPlanes of them in low,
// and the rest from high[highAt[v]] on. At depth 0, F is 0.
type failCounts struct {
	low, high []uint64
	highAt    []uint32
	depth     []uint8
}

type philoxArgs struct {
	// dst gets 4*blocks planes for each item, highest first. Items lie stride apart.
	dst    []uint64
	stride int
	// stream is stream.words.
	stream                      []uint64
	items                       []uint32
	purpose, firstBlock, blocks int
}

type tossArgs struct {
	// dst[slots[i]] gets the lanes whose ith uniform is below chances[i].
	dst            []uint64
	slots, chances []uint32
	// planes has coinPlanes for each uniform.
	planes []uint64
	ties   laneList
}

type tabulateArgs struct {
	// dst has ladderDigits tables for each item, highest first. There are ladderTile items at most.
	dst, stream []uint64
	items       []uint32
	purpose     int
}

type countRungsArgs struct {
	nodes []uint32
	// tables has the digits of each node's uniform, as tabulate leaves them.
	tables []uint64
	// rungs has each rung as its digits' entries, in elements. Rungs come in fours.
	rungs []uint16
	fails failCounts
	ties  laneList
}

// A digitChunk is a kernels.Chunk for vectors of 16-bit numbers. All but its width
// hold their number twice, once in each half. cpu/_gen repeats its offsets.
type digitChunk struct {
	width uint32
	// The chunk may be rejected if the top 16 bits of what is left are below limit.
	limit, firstRange uint32
	runs              [2]digitRun
}

// A digitRun is some picks whose ranges have a product that fits 16 bits.
type digitRun struct{ product, picks uint32 }

type findDigitsArgs struct {
	chunks []digitChunk
	// uniforms has 32 planes for each chunk of each row. Rows lie stride apart.
	uniforms     []uint64
	rows, stride int
	// digits gets digitBytes for each pick of each row.
	digits     []uint64
	digitBytes int
	// scratch has 32 words.
	scratch []uint64
	// suspects gets the id (row*len(chunks)+chunk)*digitWords+j for the jth word of a
	// digit, with one bit set in the byte of each lane that the chunk may have rejected.
	suspects laneList
}

type pickArgs struct {
	// digits is as findDigits leaves it, with digitSizes[size] bits in each.
	digits []uint64
	size   int
	// firstRange is that of the first pick, and first the lanes in which each node makes it.
	firstRange int
	first      []uint64
	// tables is scratch space, of exactly tableWords for each pick.
	tables     []uint64
	tableWords int
	// Each node's words go to masks from its start on, XORed with flip. Slots come in fours.
	masks       []uint64
	starts      []uint32
	slots, flip int
}

type splitArgs struct {
	// picks has a list for each range, from firstRange up.
	uniforms, picks []uint32
	firstRange      int
	// drawnBits masks a uniform. It may be rejected if what is left has no topBits.
	drawnBits, topBits int
	suspects           laneList
}

type markPicksArgs struct {
	// lists has the slots picked, and lanes is the word of those in which to send.
	lists []uint32
	lanes []uint64
	// row has the node in each slot. If it is empty, all nodes but the sender have one.
	row    []uint32
	sender int
	// received has a word a node.
	received []uint64
}

type pullArgs struct {
	// nodes are those to visit, and rowAt and neighbours the layout's.
	nodes, rowAt, neighbours []uint32
	// senders and waiting have a word a node, and arcs one for each entry of neighbours.
	senders, waiting, arcs []uint64
	fails                  failCounts
	// scratch has room for the planes of one F.
	scratch []uint64
	reached laneList
}

type pushArgs struct {
	// rowAt and neighbours list the nodes that each node sends to.
	nodes, rowAt, neighbours []uint32
	// senders and received have a word a node.
	senders, received []uint64
	// masks has a word for each entry of node u's row, from maskAt[u] on.
	masks  []uint64
	maskAt []uint32
}

type offerArgs struct {
	// last has the nodes just reached, and offsets and targets their rows.
	last             laneList
	offsets, targets []uint32
	// senders and received have a word a node.
	senders, received []uint64
	// queue has room for a coin for each of the arcs.
	queue laneList
}

type siftArgs struct {
	coins, queue laneList
	targets      []uint32
	received     []uint64
}

type settleArgs struct {
	// coins lists arcs, by their index in targets.
	coins   laneList
	targets []uint32
	// Each coin has four planes, and a chance with the bits that they meet at its top.
	planes   []uint64
	chances  []uint32
	received []uint64
	ties     laneList
}

type tossGroupsArgs struct {
	stream         []uint64
	purpose, block int
	// The lists have an entry for each coin, and fill pairs of words. chances has the
	// bits that this block meets at the top. lanes is left with those that tie.
	items, groups, chances, lanes, won []uint32
}

type commitArgs struct {
	reached          laneList
	waiting, senders []uint64
	// forwards has the lanes in which a node becomes a sender: one word for each
	// node if perNode is -1, and one for all if it is 0.
	forwards []uint64
	perNode  int
	// open is cleared for each node in which no lane waits any more.
	open []uint8
	// summary gets two words: the union of the lanes reached, and their number in each group.
	summary []uint64
}
