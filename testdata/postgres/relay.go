package postgres

import (
	"bytes"
	"net"
	"net/url"
	"sync"
)

// Relay stands between clients and a server, on loopback, and can make connections go silent as a failover does.
// A silent connection still acknowledges what it is sent. It passes nothing on, not even that one end has closed.
type Relay struct {
	listener net.Listener
	server   string

	mu       sync.Mutex
	sockets  []net.Conn
	accepted int
	silenced int  // so many of the first connections are silent
	down     bool // new connections are silent too
	trigger  []byte
	fired    chan struct{}
}

// NewRelay returns a relay to a database's server, and the database's URL through it. The caller closes it.
func NewRelay(database string) (*Relay, string, error) {
	address, err := url.Parse(database)
	if err != nil {
		return nil, "", err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, "", err
	}
	relay := &Relay{listener: listener, server: address.Host}
	go relay.accept()
	address.Host = listener.Addr().String()
	return relay, address.String(), nil
}

// Silence silences the connections that are open. New ones work.
func (r *Relay) Silence() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.silenced = r.accepted
}

// SilenceAfter does as Silence once a client has sent the text, which still reaches the server.
// The channel is closed then.
func (r *Relay) SilenceAfter(text string) <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.trigger = []byte(text)
	r.fired = make(chan struct{})
	return r.fired
}

// SetDown says whether all connections are silent, new ones too. Those from before the change stay silent.
func (r *Relay) SetDown(down bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.down = down
	r.silenced = r.accepted
}

// Close closes every connection.
func (r *Relay) Close() error {
	err := r.listener.Close()
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, socket := range r.sockets {
		_ = socket.Close() // some are closed already
	}
	return err
}

func (r *Relay) accept() {
	for {
		client, err := r.listener.Accept()
		if err != nil {
			return
		}
		server, err := net.Dial("tcp", r.server)
		if err != nil {
			_ = client.Close() // that is how the client learns of it
			continue
		}
		r.mu.Lock()
		r.sockets = append(r.sockets, client, server)
		r.accepted++
		number := r.accepted
		r.mu.Unlock()
		go r.forward(number, client, server)
		go r.forward(number, server, client)
	}
}

func (r *Relay) forward(number int, from, to net.Conn) {
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if r.passes(number, buffer[:n]) {
			_, _ = to.Write(buffer[:n]) // the other direction meets the same error
			if err != nil {
				_ = to.Close() // as above
			}
		}
		if err != nil {
			return
		}
	}
}

// passes reports whether the data goes on, and fires the trigger if that is in it.
func (r *Relay) passes(number int, data []byte) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.down || number <= r.silenced {
		return false
	}
	if r.trigger != nil && bytes.Contains(data, r.trigger) {
		r.trigger = nil
		r.silenced = r.accepted
		close(r.fired)
	}
	return true
}
