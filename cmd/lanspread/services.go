package main

import (
	"github.com/lanspread/lanspread/pkg/service"
)

var services = map[string]service.Run{
	// discovery

	// transfer

	// library

	// installer

	// gateway
}
