package bus

import (
	"errors"
	"fmt"
)

// Code tells programs what kind of failure an Error is.
type Code string

const (
	// Unavailable means that a service is not running or did not answer in time.
	Unavailable Code = "unavailable"
	// Failed is the code of every error that has no other.
	Failed Code = "failed"
)

// Error is a failure that crosses the bus. Its message is for people.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error.
func Errorf(code Code, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// CodeOf returns the code of the Error in err's chain, or Failed; "" for nil.
func CodeOf(err error) Code {
	if err == nil {
		return ""
	}
	if coded, ok := errors.AsType[*Error](err); ok {
		return coded.Code
	}
	return Failed
}

// ErrorOf keeps err's whole message and its code. It returns nil for nil.
func ErrorOf(err error) *Error {
	if err == nil {
		return nil
	}
	return &Error{CodeOf(err), err.Error()}
}
