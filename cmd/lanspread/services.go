package main

import (
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/discovery"
	"github.com/lanspread/lanspread/services/gateway"
	"github.com/lanspread/lanspread/services/installer"
	"github.com/lanspread/lanspread/services/library"
	"github.com/lanspread/lanspread/services/transfer"
)

var services = map[string]service.Run{
	"discovery": discovery.Run,
	"transfer":  transfer.Run,
	"library":   library.Run,
	"installer": installer.Run,
	"gateway":   gateway.Run,
}
