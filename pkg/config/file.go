package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/textfile"
)

const (
	formatKey     = "schema_version"
	formatVersion = 1
	maxFileBytes  = 1 << 20
)

// document is config.yaml, with its comments.
type document struct {
	root *yaml.Node
	// values holds the node of each setting that the file names.
	values map[string]*yaml.Node
}

func readDocument(path string) (*document, error) {
	data, err := readLimited(path)
	if err != nil {
		return nil, err
	}
	if line := textfile.Doubtful(data); line > 0 {
		return nil, fmt.Errorf("line %d: its letters are in an encoding that cannot be told; save the file as UTF-8", line)
	}
	var file yaml.Node
	text := tidy(textfile.Decode(data))
	if err := yaml.Unmarshal([]byte(text), &file); err != nil {
		cause := strings.TrimPrefix(err.Error(), "yaml: ")
		if !strings.HasPrefix(cause, "line ") && !strings.Contains(cause, "control characters") {
			cause = "line 1: " + cause // The parser names every line but the first.
		}
		return nil, fmt.Errorf("%s; write each setting as `key: value`, and a value with special characters in single quotes", cause)
	}
	doc := &document{&yaml.Node{Kind: yaml.MappingNode}, map[string]*yaml.Node{}}
	if len(file.Content) == 0 || file.Content[0].Tag == "!!null" {
		// The parser drops the comments of a file that has nothing else.
		doc.root.HeadComment = strings.Join(commentLine.FindAllString(text, -1), "\n")
		return doc, nil
	}
	if doc.root = file.Content[0]; doc.root.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: write each setting as `key: value`, with a space after the colon", doc.root.Line)
	}
	if format := child(doc.root, formatKey); format != nil {
		if version, _ := strconv.Atoi(format.Value); version > formatVersion {
			return nil, durable.ErrNewer
		}
	}
	return doc, doc.collect(doc.root, "")
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, errors.New("it is larger than the limit of 1 MiB")
	}
	return data, err
}

var (
	commentLine   = regexp.MustCompile(`#.*`)
	indentation   = regexp.MustCompile(`(?m)^[ \t]+`)
	quotedWindows = regexp.MustCompile(`(?m)^([^#"'\n]*:[ \t]+)"((?:[A-Za-z]:|\.{0,2})\\[^"\n]*)"`)
)

// tidy mends what people type and YAML would reject or misread: no-break spaces,
// tabs that indent, and a Windows path in double quotes, where \t and \n are no escapes.
func tidy(text string) string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1A", "", "\u00A0", " ").Replace(text)
	text = indentation.ReplaceAllStringFunc(text, strings.NewReplacer("\t", "  ").Replace)
	return quotedWindows.ReplaceAllStringFunc(text, func(line string) string {
		parts := quotedWindows.FindStringSubmatch(line)
		if escaped := !strings.Contains(strings.ReplaceAll(parts[2], `\\`, ""), `\`); escaped {
			return line
		}
		return parts[1] + "'" + strings.ReplaceAll(parts[2], "'", "''") + "'"
	})
}

func (d *document) collect(mapping *yaml.Node, prefix string) error {
	for pair := range slices.Chunk(mapping.Content, 2) {
		name, value := prefix+strings.ToLower(strings.TrimSpace(pair[0].Value)), pair[1]
		k, known := findKey(name)
		isSection := slices.ContainsFunc(keys, func(k key) bool { return strings.HasPrefix(k.name, name+".") })
		switch {
		case isSection && value.Kind == yaml.MappingNode:
			if err := d.collect(value, name+"."); err != nil {
				return err
			}
		case name == formatKey, isSection && value.Tag == "!!null":
		case !known:
			return fmt.Errorf("line %d: %w", pair[0].Line, unknownKey(name))
		case d.values[k.name] != nil:
			return fmt.Errorf("line %d: %s is set on line %d too; delete one", pair[0].Line, k.name, d.values[k.name].Line)
		default:
			d.values[k.name] = value
		}
	}
	return nil
}

// textOf keeps a value as typed, so that the name 007 is no number.
func textOf(k key, node *yaml.Node) (string, error) {
	_, isList := k.fallback.([]string)
	switch {
	case node.Kind == yaml.ScalarNode && node.Tag == "!!null":
		return "", nil
	case node.Kind == yaml.ScalarNode:
		return node.Value, nil
	case node.Kind == yaml.SequenceNode && isList:
		var items []string
		if err := node.Decode(&items); err == nil {
			return strings.Join(items, ","), nil
		}
	}
	return "", errors.New("it takes one plain value; put it in single quotes")
}

func child(mapping *yaml.Node, name string) *yaml.Node {
	for pair := range slices.Chunk(mapping.Content, 2) {
		if strings.EqualFold(pair[0].Value, name) {
			return pair[1]
		}
	}
	return nil
}

// set changes a value where it stands, or adds it to its section.
func (d *document) set(name string, value any) error {
	var node yaml.Node
	if err := node.Encode(value); err != nil {
		return err
	}
	if node.Tag == "!!str" {
		node.Style = yaml.SingleQuotedStyle
	}
	if old := d.values[name]; old != nil {
		node.LineComment = old.LineComment
		*old = node
		return nil
	}
	d.values[name] = &node
	parent := d.root
	if section, rest, nested := strings.Cut(name, "."); nested {
		if child(d.root, section) == nil {
			appendPair(d.root, section, &yaml.Node{Kind: yaml.MappingNode})
		}
		if found := child(d.root, section); found.Kind == yaml.MappingNode {
			parent, name = found, rest
		}
	}
	appendPair(parent, name, &node)
	return nil
}

func appendPair(mapping *yaml.Node, name string, value *yaml.Node) {
	mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: name}, value)
}

func (d *document) save(path string) error {
	if child(d.root, formatKey) == nil {
		appendPair(d.root, formatKey, &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.Itoa(formatVersion)})
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(d.root), encoder.Close()); err != nil {
		return err
	}
	return durable.WriteFile(path, out.Bytes())
}
