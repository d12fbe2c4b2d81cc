package timed

import "sync"

// Latest keeps the value that was made for the last key. It serves what neighbouring points of
// a grid mostly have in common, at the memory of one point. The zero value is empty.
type Latest[K comparable, V any] struct {
	lock sync.Mutex
	key  K
	get  func() V
}

// Of returns what build makes, or made for the same key. It is safe for concurrent use.
func (l *Latest[K, V]) Of(key K, build func() V) V {
	l.lock.Lock()
	if l.get == nil || l.key != key {
		l.key, l.get = key, sync.OnceValue(build)
	}
	get := l.get
	l.lock.Unlock()
	return get()
}
