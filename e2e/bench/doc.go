// Package bench measures Lanspread, beside the alternatives where there are
// any. It is no part of the tests: run `make bench`, or `make bench B=NAME`.
package bench
