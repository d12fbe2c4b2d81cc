package document

import (
	"math"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
)

// splitPoint takes the name, if there is one, off an array such as ["a", 0.5, 2].
func splitPoint(item gjson.Result) (name string, numbers []gjson.Result) {
	if !item.IsArray() {
		return "", nil
	}
	numbers = item.Array()
	if len(numbers) > 0 && numbers[0].Type == gjson.String {
		return numbers[0].Str, numbers[1:]
	}
	return "", numbers
}

// pointRecord gives the numbers of a point the names of their axes.
func pointRecord(numbers []gjson.Result, axes ...string) record {
	var r record
	for i := range min(len(numbers), len(axes)) {
		r = append(r, field{key: axes[i], value: numbers[i]})
	}
	return r
}

// pointAxes says what the numbers are in an array under each key.
var pointAxes = map[string][]string{
	"pos": {"x", "y"}, "position": {"x", "y", "z"}, "coords": {"x", "y", "z"}, "coordinates": {"x", "y", "z"},
	"location": {"x", "y", "z"}, "xy": {"x", "y"},
	"latlon": {"lat", "lon"}, "latlng": {"lat", "lon"}, "lonlat": {"lon", "lat"}, "lnglat": {"lon", "lat"},
}

// coordinatesOf gathers a node's position from its fields, at any depth, or from its GeoJSON geometry.
func (d *document) coordinatesOf(r record) *builder.Coordinates {
	c := new(builder.Coordinates)
	var visit func(name string, value gjson.Result)
	visit = func(name string, value gjson.Result) {
		if value.IsArray() {
			pointRecord(value.Array(), pointAxes[names.Key(name)]...).flatten("", visit)
		} else if isScalar(value) {
			c.SetFrom(name, d.axisOf(name), textOf(value))
		}
	}
	r.flatten("", visit)
	if geometry := r.get("geometry", "location"); geometry.Get("type").Str == "Point" { // GeoJSON
		numbers := geometry.Get("coordinates").Array()
		axes := []string{"lon", "lat"}
		if len(numbers) >= 2 && (math.Abs(numbers[0].Num) > 360 || math.Abs(numbers[1].Num) > 90) { // projected, against the standard
			axes = []string{"x", "y"}
		}
		pointRecord(numbers, axes...).flatten("", visit)
	}
	if !c.Has[names.Latitude] && c.Complete() && len(d.planeAxes) == 2 {
		plane := *c
		c = new(builder.Coordinates)
		for i, axis := range d.planeAxes {
			c.Value[axis], c.Has[axis] = plane.Value[names.X+names.Axis(i)], true
		}
	}
	return c
}

// degreeAxes returns the latitude and longitude among some names, in their order.
func degreeAxes(columns []string) []names.Axis {
	var axes []names.Axis
	for _, name := range columns {
		if axis := names.AxisOf(name); axis >= names.Longitude {
			axes = append(axes, axis)
		}
	}
	return axes
}

// axisOf is names.AxisOf, which is slow, with a memory.
func (d *document) axisOf(name string) names.Axis {
	const maxRemembered = 1000
	axis, ok := d.axes[name]
	if !ok {
		axis = names.AxisOf(name)
	}
	if !ok && len(d.axes) < maxRemembered {
		d.axes[name] = axis
	}
	return axis
}
