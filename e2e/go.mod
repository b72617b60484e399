module github.com/lanspread/lanspread/e2e

go 1.26.0

require (
	github.com/cloudflare/circl v1.6.5
	github.com/gofrs/flock v0.13.2
	github.com/google/uuid v1.6.0
	github.com/grandcat/zeroconf v1.0.1-0.20230119201135-e4f60f8407b1
	github.com/lanspread/lanspread v0.0.0
	github.com/nats-io/nats.go v1.56.0
	github.com/quic-go/quic-go v0.66.0
	golang.org/x/crypto v0.61.0
	golang.org/x/sys v0.51.0
	modernc.org/sqlite v1.63.0
)

require (
	github.com/chromedp/cdproto v0.160.1 // indirect
	github.com/chromedp/chromedp v0.24.0 // indirect
	github.com/go-json-experiment/json v0.0.0-20260213210345-44df1a37e875 // indirect
)

replace github.com/lanspread/lanspread => ../
