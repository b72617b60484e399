package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// parser turns trimmed, non-empty text into a setting's value.
type parser func(string) (any, error)

func text(limit int) parser {
	return func(value string) (any, error) {
		switch {
		case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
			return nil, errors.New("it has a control character; text with backslashes belongs in single quotes")
		case utf8.RuneCountInString(value) > limit:
			return nil, fmt.Errorf("it is longer than %d characters", limit)
		}
		return value, nil
	}
}

func oneOf(choices ...string) parser {
	return func(value string) (any, error) {
		if choice := strings.ToLower(value); slices.Contains(choices, choice) {
			return choice, nil
		}
		return nil, fmt.Errorf("%.40q is not one of %s", value, strings.Join(choices, ", "))
	}
}

func boolean(value string) (any, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return nil, fmt.Errorf("%.40q is neither true nor false", value)
}

func integer(lowest, highest int) parser {
	return func(value string) (any, error) {
		number, err := strconv.Atoi(value)
		if err != nil || number < lowest || number > highest {
			return nil, fmt.Errorf("%.40q is not a whole number from %d to %d", value, lowest, highest)
		}
		return number, nil
	}
}

func megabits(value string) (any, error) {
	number, err := strconv.ParseFloat(value, 64)
	if err == nil && number >= 0 && number <= 1e6 {
		return number, nil
	}
	return nil, fmt.Errorf("%.40q is not a plain number of Mbit/s, such as 100 or 2.5, or 0 for no limit", value)
}

// listenAddress takes HOST:PORT, or either alone.
func listenAddress(port int, host string) parser {
	return func(value string) (any, error) {
		if _, err := strconv.Atoi(value); err == nil {
			value = net.JoinHostPort(host, value)
		}
		return hostPort(value, port)
	}
}

func peerAddresses(value string) (any, error) {
	var peers []string
	for _, field := range strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }) {
		address, err := hostPort(field, PeerPort)
		if err != nil {
			return nil, err
		}
		if strings.HasPrefix(address, ":") {
			return nil, fmt.Errorf("%.80q names no host", field)
		}
		peers = append(peers, address)
	}
	return peers, nil
}

func hostPort(value string, defaultPort int) (string, error) {
	host, port, err := net.SplitHostPort(value)
	if err != nil {
		host, port = strings.Trim(value, "[]"), strconv.Itoa(defaultPort)
	}
	_, portErr := strconv.ParseUint(port, 10, 16)
	_, notIP := netip.ParseAddr(host)
	notName := strings.ContainsFunc(host, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_", r)
	})
	if portErr != nil || notIP != nil && notName {
		return "", fmt.Errorf("%.80q is not an address; write HOST or HOST:PORT", value)
	}
	return net.JoinHostPort(host, port), nil
}
