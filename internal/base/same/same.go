// Package same tells whether two parts of a config mean the same. It looks at every field, so a part that gains a key
// needs no new comparison.
package same

import (
	"bytes"
	"reflect"
	"unsafe"
)

// Value tells whether a and b hold the same data, following pointers. It passes over what cannot differ in meaning
// or cannot be compared: fields named Where, which hold a file and line, fields tagged `same:"-"`, and functions.
// The data must have no cycle that is not cut by such a field.
func Value[T any](a, b T) bool { return equal(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem()) }

func equal(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Func:
		return a.IsNil() == b.IsNil()
	case reflect.Pointer:
		return a.Pointer() == b.Pointer() || !a.IsNil() && !b.IsNil() && equal(a.Elem(), b.Elem())
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && equal(a.Elem(), b.Elem())
	case reflect.Struct:
		return equalFields(a, b)
	case reflect.Slice, reflect.Array:
		return equalElements(a, b)
	case reflect.Map:
		return equalEntries(a, b)
	case reflect.Float32, reflect.Float64:
		x, y := a.Float(), b.Float()
		return x == y || x != x && y != y
	}
	return a.Equal(b)
}

func equalFields(a, b reflect.Value) bool {
	for i := range a.NumField() {
		field := a.Type().Field(i)
		if field.Name != "Where" && field.Tag.Get("same") != "-" && !equal(a.Field(i), b.Field(i)) {
			return false
		}
	}
	return true
}

func equalElements(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	// A layout has millions of numbers.
	if kind := a.Type().Elem().Kind(); a.Kind() == reflect.Slice && kind >= reflect.Int && kind <= reflect.Float64 {
		return bytes.Equal(memory(a), memory(b))
	}
	for i := range a.Len() {
		if !equal(a.Index(i), b.Index(i)) {
			return false
		}
	}
	return true
}

func memory(slice reflect.Value) []byte {
	return unsafe.Slice((*byte)(slice.UnsafePointer()), slice.Len()*int(slice.Type().Elem().Size()))
}

func equalEntries(a, b reflect.Value) bool {
	for key, value := range a.Seq2() {
		if other := b.MapIndex(key); !other.IsValid() || !equal(value, other) {
			return false
		}
	}
	return a.Len() == b.Len()
}
