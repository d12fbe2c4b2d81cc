// Package layers tests the rules that hold between packages, which docs/internals/architecture.md explains.
package layers
