package names

import (
	"regexp"
	"slices"
	"strings"
)

// An Axis is a coordinate that a column or an attribute can hold.
type Axis int

// The axes, and their count.
const (
	NoAxis Axis = iota
	X
	Y
	Z
	Longitude
	Latitude
	Axes
)

var axisWords = map[string]Axis{
	"x": X, "posx": X, "xpos": X, "xcoord": X, "coordx": X, "easting": X,
	"y": Y, "posy": Y, "ypos": Y, "ycoord": Y, "coordy": Y, "northing": Y,
	"z": Z, "posz": Z, "zpos": Z, "zcoord": Z, "coordz": Z,
	"lon": Longitude, "lng": Longitude, "long": Longitude, "longitude": Longitude, "gpslon": Longitude, "gpslng": Longitude,
	"longitud": Longitude, "longitudine": Longitude, "längengrad": Longitude, "laengengrad": Longitude,
	"lat": Latitude, "latitude": Latitude, "gpslat": Latitude,
	"latitud": Latitude, "latitudine": Latitude, "breitengrad": Latitude,
}

// besideLetter are the words that may go with x, y or z. A letter says little, as name_x in a merged table shows.
var besideLetter = []string{
	"m", "km", "cm", "mm", "ft", "metres", "meters", "deg", "degrees", "in",
	"pos", "position", "coord", "coords", "coordinate", "loc", "location", "point", "utm",
}

// notInDegrees are the words that make a latitude or a longitude something else: its error, or an integer on some scale.
var notInDegrees = []string{"err", "error", "acc", "accuracy", "std", "sigma", "delta", "ref", "dir", "ms", "i", "e6", "e7", "rad"}

// ScaledDegree is one degree in a coordinate whose name IsScaled.
const ScaledDegree = 1e7

// scaled matches Meshtastic's latitudeI and longitude_i, and Google's latitudeE7. The first group is the name without its scale.
var scaled = regexp.MustCompile(`^(?i)(.*(?:latitude|longitude))_?(?:i|e7)$`)

// IsScaled reports whether a name is that of a latitude or longitude in whole ten-millionths of a degree.
func IsScaled(name string) bool { return scaled.MatchString(name) }

// AxisOf returns the axis that a name stands for, by its words: "x (m)", "stop_lat", "gpsLongitude".
func AxisOf(name string) Axis {
	const longestName = 48
	if len(name) > longestName {
		return NoAxis
	}
	axis := NoAxis
	var others []string
	for _, word := range words(scaled.ReplaceAllString(name, "$1")) {
		switch named := axisOfWord(word); {
		case named == NoAxis:
			others = append(others, word)
		case axis == NoAxis || axis <= Z && named > Z: // "Y (latitude)"
			axis = named
		case axis > Z && named > Z && named != axis: // "lat_lon" holds both
			return NoAxis
		}
	}
	for _, word := range others {
		if axis <= Z && !slices.Contains(besideLetter, word) || slices.Contains(notInDegrees, word) {
			return NoAxis
		}
	}
	return axis
}

// axisOfWord allows a unit that is run on, as in LATDD.
func axisOfWord(word string) Axis {
	for _, unit := range []string{"dd", "deg", "wgs84"} {
		if axis := axisWords[strings.TrimSuffix(word, unit)]; axis >= Longitude {
			return axis
		}
	}
	return axisWords[word]
}

// AxisColumns finds the column of each axis, or -1, and reports whether they make a position.
// Of several names for one axis it takes the shortest, which is the least qualified.
func AxisColumns(header []string) (columns [Axes]int, ok bool) {
	for a := range columns {
		columns[a] = -1
	}
	for c, name := range header {
		a := AxisOf(name)
		if a != NoAxis && (columns[a] < 0 || len(words(name)) < len(words(header[columns[a]]))) {
			columns[a] = c
		}
	}
	return columns, columns[X] >= 0 && columns[Y] >= 0 || columns[Longitude] >= 0 && columns[Latitude] >= 0
}
