package tunnel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.ngrok.com/ngrok/v2"
)

// patience is how long ngrok has to open a tunnel, or to pass a check along.
const patience = 20 * time.Second

// embedded is a tunnel that runs inside the app. The Manager's lock guards its state.
type embedded struct {
	stop context.CancelFunc
	// settled is closed once the tunnel is first up or has ended, and done once it has ended.
	settled, done chan struct{}
	// redial drops the connection, so that it is made again.
	redial chan struct{}

	phase, url string
	trouble    *Trouble
}

// dialling is what it takes to open a tunnel.
type dialling struct {
	options []ngrok.AgentOption
	token   Token
	// url is empty for the account's own.
	url string
}

func (m *Manager) prepare(pasted, domain string) (dialling, error) {
	if m.options.Config == Off {
		return dialling{}, &Trouble{Text: "The use of ngrok is switched off. Start Countersign without `COUNTERSIGN_NGROK_CONFIG=off`, or type in another tunnel's URL."}
	}
	c, err := readConfig(m.options.Config)
	if err != nil {
		return dialling{}, err
	}
	d := dialling{token: c.token, url: domain}
	if pasted != "" {
		d.token = Token{pasted, FromPaste}
	}
	if d.token.Value == "" {
		return d, &Trouble{Text: "A tunnel needs an ngrok authtoken, and none was found. " + getToken, Mend: mendToken}
	}
	d.options = []ngrok.AgentOption{ngrok.WithAuthtoken(d.token.Value), ngrok.WithAgentDescription("Countersign")}
	if c.server != "" {
		d.options = append(d.options, ngrok.WithAgentConnectURL(c.server))
	}
	roots, err := c.roots()
	if roots != nil {
		d.options = append(d.options, ngrok.WithAgentConnectCAs(roots))
	}
	return d, err
}

// keepOpen holds a tunnel until ctx ends or ngrok refuses it. One that has been up is dialled again when it drops.
func (m *Manager) keepOpen(ctx context.Context, e *embedded, d dialling) {
	settle := sync.OnceFunc(func() { close(e.settled) })
	defer close(e.done)
	defer settle()
	const firstWait, longestWait = 500 * time.Millisecond, 15 * time.Second
	wanted, wasUp, wait := d.url, false, firstWait
	for {
		err := m.hold(ctx, d, e.redial, func(url string) {
			// Providers have this URL now, so it is the one to ask for after a drop.
			d.url, wasUp, wait = url, true, firstWait
			m.change(func() { e.phase, e.url, e.trouble, m.reach = Online, url, nil, nil })
			settle()
		})
		if ctx.Err() != nil {
			return
		}
		refusal := explain(err.Error(), d.token)
		switch {
		case !wasUp || refusal != nil && refusal.Mend == mendToken:
			unreached := &Trouble{Text: fmt.Sprintf("The ngrok service could not be reached: %s. Check the network and any firewall, then try again.", quote(err.Error(), d.token))}
			m.change(func() { e.phase, e.url, e.trouble = Refused, "", cmp.Or(refusal, unreached) })
			return
		case refusal != nil && refusal.Code != codeAddressTaken && refusal.Code != codeTooManyAgents:
			// Those two pass once ngrok sees that the old connection is dead. Any other may be about the URL.
			d.url = wanted
		}
		dropped := &Trouble{Text: "The connection to ngrok was lost, and Countersign is reconnecting. Check the network if this lasts."}
		m.change(func() { e.phase, e.trouble = Dropped, cmp.Or(refusal, dropped) })
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			wait = min(2*wait, longestWait)
		}
	}
}

// hold makes one connection to ngrok, passes on what comes through it, and returns why it ended.
func (m *Manager) hold(ctx context.Context, d dialling, redial <-chan struct{}, up func(url string)) error {
	// The context lasts as long as the tunnel, so the time limit for opening it is a timer apart.
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	limit := time.AfterFunc(patience, func() { end(fmt.Errorf("no answer in %v", patience)) })
	defer limit.Stop()

	// The SDK retries even a rejected token for ever, and tells only its event handlers.
	watch := ngrok.WithEventHandler(func(event ngrok.Event) {
		if lost, ok := event.(*ngrok.EventAgentDisconnected); ok {
			end(cmp.Or(lost.Error, net.ErrClosed))
		}
	})
	agent, err := ngrok.NewAgent(append([]ngrok.AgentOption{watch, ngrok.WithDialer(&oneDial{life: ctx})}, d.options...)...)
	if err != nil {
		return err
	}
	listener, err := agent.Listen(ctx, ngrok.WithURL(d.url))
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	limit.Stop()
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				end(err)
				return
			}
			m.inlet.offer(conn)
		}
	}()
	up(strings.TrimSuffix(listener.URL().String(), "/"))
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-redial:
		return net.ErrClosed
	}
}

// oneDial gives the SDK a single connection, which closes when life ends.
// The SDK's own redial could otherwise finish after that, and leave the address online with nobody behind it.
type oneDial struct {
	life context.Context
	used atomic.Bool
}

func (d *oneDial) Dial(network, address string) (net.Conn, error) {
	return d.DialContext(d.life, network, address)
}

func (d *oneDial) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	if d.used.Swap(true) {
		return nil, errors.New("the connection was lost")
	}
	conn, err := (&net.Dialer{}).DialContext(ctx, network, address)
	if err == nil {
		context.AfterFunc(d.life, func() { _ = conn.Close() })
	}
	return conn, err
}

// inlet is one listener for the connections of every tunnel that comes and goes.
type inlet struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func (l *inlet) offer(conn net.Conn) {
	select {
	case l.conns <- conn:
	case <-l.closed:
		_ = conn.Close()
	}
}

func (l *inlet) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *inlet) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (l *inlet) Addr() net.Addr { return &net.TCPAddr{} }
