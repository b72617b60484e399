package bus

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/lanspread/lanspread/pkg/durable"
)

const addressVersion = 1

// address is how the services of one state folder find their bus process.
type address struct {
	durable.Format
	Address string `json:"address"`
	Token   string `json:"token"`
}

func addressPath(state string) string { return filepath.Join(state, "bus.json") }

// Server is an embedded NATS server.
type Server struct{ nats *server.Server }

// StartInProcess starts a server with no listener, for services in this process.
func StartInProcess() (*Server, error) {
	return start(&server.Options{DontListen: true})
}

// StartOnLoopback starts a server behind a fresh secret, and tells the services
// that share the state folder where it is.
func StartOnLoopback(state string) (*Server, error) {
	token := rand.Text()
	s, err := start(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: token})
	if err != nil {
		return nil, err
	}
	published := address{durable.Format{SchemaVersion: addressVersion}, s.nats.Addr().String(), token}
	if err := durable.WriteJSON(addressPath(state), addressVersion, published); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func start(options *server.Options) (*Server, error) {
	// Signals are the program's to handle, and the system account only adds idle work.
	options.NoSigs, options.NoLog, options.NoSystemAccount = true, true, true
	embedded, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("start the bus: %w", err)
	}
	s := &Server{embedded}
	embedded.Start()
	if !embedded.ReadyForConnections(10 * time.Second) {
		s.Close()
		return nil, errors.New("start the bus: it cannot listen on 127.0.0.1")
	}
	return s, nil
}

// Close stops the server.
func (s *Server) Close() {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// Endpoint reaches a server from StartInProcess.
func (s *Server) Endpoint() Endpoint {
	return Endpoint{options: []nats.Option{nats.InProcessServer(s.nats)}}
}

// Loopback reaches the server from StartOnLoopback, whenever that starts or restarts.
func Loopback(state string) Endpoint {
	dialer := loopbackDialer(addressPath(state))
	return Endpoint{options: []nats.Option{nats.SetCustomDialer(dialer), nats.TokenHandler(func() string {
		published, _ := dialer.read() // The server refuses an empty token, and the client tries again.
		return published.Token
	})}}
}

type loopbackDialer string

func (path loopbackDialer) read() (published address, err error) {
	err = durable.ReadJSON(string(path), addressVersion, &published)
	return published, err
}

func (path loopbackDialer) Dial(network, _ string) (net.Conn, error) {
	published, err := path.read()
	if err != nil {
		return nil, err
	}
	return net.DialTimeout(network, published.Address, time.Second)
}

// Remote names an existing NATS server or cluster. All but URL may be empty.
type Remote struct {
	// URL is one or more nats:// or tls:// URLs, joined by commas.
	URL string `mapstructure:"url"`
	// Credentials is a NATS credentials file.
	Credentials string `mapstructure:"credentials"`
	// CA, Cert and Key are PEM files.
	CA   string `mapstructure:"ca"`
	Cert string `mapstructure:"cert"`
	Key  string `mapstructure:"key"`
}

// Endpoint reaches the remote server.
func (r Remote) Endpoint() Endpoint {
	endpoint := Endpoint{url: r.URL}
	if r.Credentials != "" {
		endpoint.options = append(endpoint.options, nats.UserCredentials(r.Credentials))
	}
	if r.CA != "" {
		endpoint.options = append(endpoint.options, nats.RootCAs(r.CA))
	}
	if r.Cert != "" {
		endpoint.options = append(endpoint.options, nats.ClientCert(r.Cert, r.Key))
	}
	return endpoint
}
