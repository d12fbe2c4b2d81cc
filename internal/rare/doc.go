// Package rare estimates failure rates that are too small to count.
//
// Give the network a strength t from 0 to 1. Whatever fails with chance m in a real trial
// fails with chance m^t: it starts to work after an exponential time whose rate, -ln m, is its
// hazard. As t rises, the reached nodes grow in bursts, and between those the trial stalls.
// It fails if a stall lasts to strength 1, and that chance has a closed form. So the failure
// rate is the expected sum of those chances over a trial's stalls, however small it is.
//
//	strength   0 ............ Tuning.Strength ............................ 1
//	           one weak trial, bit-parallel | its unreached nodes, stall by stall
//
// Three things make the estimate sharp, and none biases it:
//
//   - Nodes that nobody would send to are counted exactly, and only the rest is sampled (isolated.go).
//   - Unreached nodes that cannot affect each other are followed apart (separate.go), and a stall
//     that lasts long is split in two (follow.go).
//   - Stalls close to the source have trials of their own, most often from the sources that
//     look easy to strand (suspects.go).
//
// Read plan.go, trial.go, follow.go and stall.go first. docs/method/rare-failures.md has the method in words.
package rare

// Version rises whenever the same seed would give other estimates, so that stored trials are not mixed with those.
const Version = 1
