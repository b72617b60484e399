module github.com/lanspread/lanspread/e2e

go 1.26.0

require (
	github.com/gofrs/flock v0.13.2
	github.com/lanspread/lanspread v0.0.0
	golang.org/x/sys v0.51.0
	modernc.org/sqlite v1.63.0
)

replace github.com/lanspread/lanspread => ../
