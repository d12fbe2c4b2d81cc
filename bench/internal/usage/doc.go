// Package usage asks the system what a process has used. Where it cannot, the answer is NaN.
package usage
