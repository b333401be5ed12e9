package layout

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
)

// An xmlElement is a start tag, with the names of its attributes in lower case.
type xmlElement struct {
	line       int
	attributes map[string]string
}

func (im *importer) readXLights(text string) error {
	im.source.Format = "xLights custom model"
	im.opts.Up = cmp.Or(im.opts.Up, "-y")
	models, subModels, err := im.scanXML(text)
	if err != nil {
		return err
	}
	if len(models) != 1 {
		return im.errorf(0, "this XML holds %d xLights custom models; export one from xLights (Export xLights Model), "+
			"after Export as Custom xLights Model if it is of another kind", len(models))
	}
	model := &customModel{importer: im, line: models[0].line, repeated: map[int]bool{}}
	if compressed := models[0].attributes["custommodelcompressed"]; strings.TrimSpace(compressed) != "" {
		err = model.readCompressed(compressed)
	} else {
		err = model.readCells(models[0].attributes["custommodel"])
	}
	if err != nil {
		return err
	}
	if len(model.repeated) > 0 {
		im.notef("nodes in more than one cell: %d; each takes its first", len(model.repeated))
	}
	return im.readSubModels(subModels)
}

func (im *importer) scanXML(text string) (models, subModels []xmlElement, err error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Strict = false // xLights writes a bare & in names
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return models, subModels, nil
		}
		if err != nil {
			line, _ = decoder.InputPos()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return nil, nil, im.errorf(line, "this is not valid XML: %v; export the model again", err)
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		element := xmlElement{line, map[string]string{}}
		for _, attribute := range start.Attr {
			element.attributes[strings.ToLower(attribute.Name.Local)] = attribute.Value
		}
		if element.attributes["custommodel"]+element.attributes["custommodelcompressed"] != "" {
			models = append(models, element)
		} else if strings.EqualFold(start.Name.Local, "subModel") {
			subModels = append(subModels, element)
		}
	}
}

// A customModel ignores the size that its file declares, which is often wrong.
type customModel struct {
	*importer
	line     int
	repeated map[int]bool
}

// readCells reads layers split by "|", rows by ";" and columns by ",".
func (m *customModel) readCells(cells string) error {
	var at Point
	for {
		end := strings.IndexAny(cells, ",;|")
		if end < 0 {
			return m.placeNode(cells, at)
		}
		if err := m.placeNode(cells[:end], at); err != nil {
			return err
		}
		switch cells[end] {
		case ',':
			at.X++
		case ';':
			at = Point{Y: at.Y + 1, Z: at.Z}
		default:
			at = Point{Z: at.Z + 1}
		}
		cells = cells[end+1:]
	}
}

// readCompressed reads "node,row,column[,layer]" entries split by ";".
func (m *customModel) readCompressed(entries string) error {
	for entry := range strings.SplitSeq(entries, ";") {
		if strings.TrimSpace(entry) == "" {
			continue
		}
		fields := strings.SplitN(entry, ",", 4)
		var cell []float64
		for _, field := range fields[1:] {
			if n, err := strconv.ParseUint(strings.TrimSpace(field), 10, 31); err == nil {
				cell = append(cell, float64(n))
			}
		}
		if len(cell) < 2 || len(cell) != len(fields)-1 {
			return m.errorf(m.line, "CustomModelCompressed has the entry %.40q, "+
				"but each must be node,row,column or node,row,column,layer", entry)
		}
		cell[0], cell[1] = cell[1], cell[0]
		if err := m.placeNode(fields[0], pointOf(cell)); err != nil {
			return err
		}
	}
	return nil
}

func (m *customModel) placeNode(text string, at Point) error {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	node, err := strconv.ParseInt(text, 10, 32)
	if err != nil || node > MaxPixels {
		return m.errorf(m.line, "row %.0f, column %.0f holds %.20q, but must be empty or a node from 1 to %d",
			at.Y+1, at.X+1, text, MaxPixels)
	}
	if node < 1 {
		return nil
	}
	if slot := m.slot(int(node) - 1); slot.placed() {
		m.repeated[int(node)] = true
	} else {
		*slot = at
	}
	return nil
}

// readSubModels makes a group of each. Like xLights, it passes over nodes that the model lacks.
func (im *importer) readSubModels(subModels []xmlElement) error {
	members := 0
	for _, sub := range subModels {
		g := group{name: sub.attributes["name"]}
		if strings.EqualFold(sub.attributes["type"], "subbuffer") {
			im.notef("the sub-model %.60q is an area, not a list of nodes, so it is not a group", g.name)
			continue
		}
		for n := range len(sub.attributes) {
			for item := range strings.SplitSeq(sub.attributes["line"+strconv.Itoa(n)], ",") {
				first, last, ok := parseRange(item)
				if !ok && strings.TrimSpace(item) != "" {
					return im.errorf(sub.line, "the sub-model %.60q lists %.20q, "+
						"which is not a node or a range of nodes",
						g.name, item)
				}
				if count := len(im.points); max(first, last) >= 1 && min(first, last) <= count && count > 0 {
					g.indexes = appendRange(g.indexes, min(max(first, 1), count)-1, min(max(last, 1), count)-1)
				}
				if members+len(g.indexes) > maxListed {
					return im.errorf(sub.line, "the sub-models list more than the limit of %d nodes in all", maxListed)
				}
			}
		}
		members += len(g.indexes)
		im.groups = append(im.groups, g)
	}
	return nil
}
