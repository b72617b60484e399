package wire

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// TypeRefusal is the frame that may stand in for any reply.
const TypeRefusal = "Refusal"

// Code tells programs why a request was refused. Packages may declare more.
type Code string

// Codes that any request can get.
const (
	Malformed   Code = "malformed"
	TooLarge    Code = "too_large"
	Unsupported Code = "unsupported"
	// Busy means that the same request may succeed later.
	Busy     Code = "busy"
	NotFound Code = "not_found"
)

// Refusal is a reasoned no, from this node or from a peer.
type Refusal struct { //nolint:errname // The name of the message.
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (r *Refusal) Error() string { return r.Message }

// Refuse makes a Refusal. Its message is shown to the peer.
func Refuse(code Code, format string, args ...any) error {
	return &Refusal{code, fmt.Sprintf(format, args...)}
}

// CodeOf returns the code of the Refusal in err's chain, or "".
func CodeOf(err error) Code {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Code
	}
	return ""
}

func (f Frame) refusal() error {
	var refusal Refusal
	if err := f.Decode(&refusal); err != nil {
		return err
	}
	return &Refusal{Code(Plain(string(refusal.Code), maxTypeLength)), Plain(refusal.Message, 300)}
}

// Plain makes a stranger's text safe to print: at most limit characters, and
// none that steers a terminal or reverses the text around it.
func Plain(text string, limit int) string {
	return strings.Map(func(r rune) rune {
		if limit--; limit < 0 || unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return -1
		}
		return r
	}, text)
}
