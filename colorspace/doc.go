// Package colorspace picks the codes whose real light is nearest to what a show asks for.
//
// A [Curve] turns a show's values into linear [Light]. A [Pipeline] takes that through each output's primaries and
// calibration, the power limit and dither, to the levels and dot-correction codes that an [output.Chip] describes.
//
// The package knows nothing of shows or buses. It allocates nothing per frame, and gives the same bits on every CPU.
package colorspace
