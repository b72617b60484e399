package config

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/lanspread/lanspread/pkg/suggest"
)

// UsageError is a wrong flag or variable, as opposed to a wrong file.
type UsageError struct{ error }

// resolve layers defaults, the file, the environment and flags. Each value is
// parsed where it stands, so that an error can name that place.
func resolve(state string, doc *document, flags *pflag.FlagSet) (Settings, error) {
	layers := viper.New()
	for _, k := range keys {
		layers.SetDefault(k.name, k.fallback)
		if fallback, _ := k.fallback.(string); k.isPath && fallback != "" {
			layers.SetDefault(k.name, filepath.Join(state, fallback))
		}
		if node := doc.values[k.name]; node != nil {
			typed, err := textOf(k, node)
			if err == nil {
				err = k.setIn(layers, typed, state)
			}
			if err != nil {
				return Settings{}, fmt.Errorf("%s: line %d: %s: %w", filePath(state), node.Line, k.name, err)
			}
		}
		if typed, source := k.override(flags); source != "" {
			if err := k.setIn(layers, typed, "."); err != nil {
				return Settings{}, UsageError{fmt.Errorf("%s: %w", source, err)}
			}
		}
	}
	var settings Settings
	err := layers.UnmarshalExact(&settings)
	return settings, err
}

// setIn leaves the lower layer's value when typed is blank.
func (k key) setIn(layers *viper.Viper, typed, base string) error {
	if typed = strings.TrimSpace(typed); typed == "" {
		return nil
	}
	value, err := k.value(typed, base)
	if err == nil {
		layers.Set(k.name, value)
	}
	return err
}

func (k key) value(typed, base string) (any, error) {
	value, err := k.parse(typed)
	if err == nil && k.isPath {
		return absolute(typed, base)
	}
	return value, err
}

func unknownKey(name string) error {
	var names []string
	for _, k := range keys {
		if strings.HasSuffix(k.name, "."+name) {
			return fmt.Errorf("there is no setting %q; did you mean %s?", name, k.name)
		}
		names = append(names, k.name)
	}
	if meant := suggest.Closest(name, names); meant != "" {
		return fmt.Errorf("there is no setting %.80q; did you mean %s?", name, meant)
	}
	return fmt.Errorf("there is no setting %.80q; the settings are %s", name, strings.Join(names, ", "))
}
