// Package tunnel knows how the internet reaches the capture listener: through a running ngrok agent,
// through a tunnel that it opens with ngrok's SDK, or through any other whose URL the user gives.
// Only Open and Repoint make anything public.
package tunnel

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"countersign/backend/message"
)

// The phases of the way in.
const (
	Local      = "local"
	Connecting = "connecting"
	Online     = "online"
	Dropped    = "dropped"
	Refused    = "refused"
)

// What provides the way in.
const (
	ViaApp   = "app"
	ViaAgent = "agent"
	ViaTyped = "typed"
)

// State is what is known of the way in. It holds no token.
type State struct {
	Phase string `json:"phase" enum:"local,connecting,online,dropped,refused"`
	Via   string `json:"via,omitempty" enum:"app,agent,typed"`
	URL   string `json:"url,omitempty" doc:"The public origin. It stays while the tunnel is dropped."`
	// Trouble is set while a tunnel is dropped or refused, or ngrok's configuration cannot be read.
	Trouble *Trouble `json:"trouble,omitempty"`
	// Reach is the latest check of URL.
	Reach     *Reach          `json:"reach,omitempty"`
	Agents    []AgentEndpoint `json:"agents"`
	Typed     string          `json:"typed,omitempty" doc:"Another tunnel's origin. It is used while ngrok gives none."`
	TokenFrom string          `json:"token_from,omitempty" enum:"pasted,environment,file"`
	Off       bool            `json:"off,omitempty" doc:"Set when ngrok is neither looked for nor dialled."`
}

// Options is what a Manager needs from its surroundings.
type Options struct {
	// Config names an ngrok.yml, or is Off. Empty means ngrok's usual file.
	Config string
	// Capture and API are the URLs of the two listeners.
	Capture, API string
	// Changed is called when State may have changed.
	Changed func()
}

// Manager looks after the way in. It is safe for concurrent use.
type Manager struct {
	options Options
	inlet   *inlet
	// awaited maps the path of each check under way to an *atomic.Bool.
	awaited sync.Map
	// looking orders the looks, so that a slow one cannot undo a later one. switching orders opening and closing.
	looking, switching sync.Mutex

	mu    sync.Mutex
	found findings
	// lost is the URL of an agent that led here and has gone.
	lost  string
	own   *embedded
	typed string
	reach *Reach
}

// findings is the outcome of a look.
type findings struct {
	agents    []AgentEndpoint
	tokenFrom string
	trouble   *Trouble
}

func (f findings) urlHere() string {
	if n := slices.IndexFunc(f.agents, func(e AgentEndpoint) bool { return e.Leads == ToCapture }); n >= 0 {
		return f.agents[n].URL
	}
	return ""
}

// New returns a Manager that has not looked for anything yet.
func New(options Options) *Manager {
	return &Manager{options: options, inlet: &inlet{conns: make(chan net.Conn), closed: make(chan struct{})}}
}

// Listener yields the connections that come through the embedded tunnel. They go nowhere else.
func (m *Manager) Listener() net.Listener { return m.inlet }

// Run looks for agents until ctx ends, and then closes the embedded tunnel.
func (m *Manager) Run(ctx context.Context) {
	for {
		m.Look(ctx)
		select {
		case <-ctx.Done():
			m.Close()
			_ = m.inlet.Close()
			return
		case <-time.After(2 * time.Second):
		}
	}
}

func (m *Manager) change(apply func()) {
	m.mu.Lock()
	apply()
	m.mu.Unlock()
	m.options.Changed()
}

// State returns what is known now.
func (m *Manager) State() State {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := State{
		Phase: Local, Agents: append([]AgentEndpoint{}, m.found.agents...), Trouble: m.found.trouble,
		Typed: m.typed, TokenFrom: m.found.tokenFrom, Off: m.options.Config == Off,
	}
	var own embedded
	if m.own != nil {
		own = *m.own
		s.Trouble = own.trouble
	}
	switch here := m.found.urlHere(); {
	case here != "" && own.phase != Online:
		s.Phase, s.Via, s.URL, s.Trouble = Online, ViaAgent, here, nil
	case own.phase != "" && (own.phase != Refused || m.typed == ""):
		s.Phase, s.Via, s.URL = own.phase, ViaApp, own.url
	case m.typed != "":
		s.Phase, s.Via, s.URL = Online, ViaTyped, m.typed
	case m.lost != "":
		s.Phase, s.Via, s.URL = Dropped, ViaAgent, m.lost
		s.Trouble = &Trouble{Text: fmt.Sprintf("The ngrok agent no longer leads here, so webhooks do not arrive. Run `ngrok http %s` again, and Countersign will find it.", m.upstream())}
	}
	if s.Phase == Online && m.reach != nil && m.reach.url == s.URL {
		s.Reach = m.reach
	}
	return s
}

// upstream is the capture listener's address, as an agent takes it.
func (m *Manager) upstream() string { return parseUpstream(m.options.Capture).Host }

// Look reads ngrok's configuration, and asks any running agent for its endpoints.
func (m *Manager) Look(ctx context.Context) {
	m.looking.Lock()
	defer m.looking.Unlock()
	c, err := readConfig(m.options.Config)
	found := findings{tokenFrom: c.token.From}
	if err != nil {
		found.trouble = &Trouble{Text: err.Error()}
	}
	for _, agent := range c.agents {
		// Asking our own capture listener would fill the list with our questions.
		if reaches(parseUpstream(agent), m.options.Capture) {
			continue
		}
		for _, e := range listAgent(ctx, agent) {
			found.agents = append(found.agents, m.place(e))
		}
	}
	// Only a look writes m.found, so it can be read here without mu.
	if ctx.Err() != nil || reflect.DeepEqual(found, m.found) {
		return
	}
	m.change(func() {
		if before, now := m.found.urlHere(), found.urlHere(); before != now {
			m.lost, m.reach = before, nil
			if now != "" {
				m.forgetFailures()
			}
		}
		m.found = found
	})
}

func (m *Manager) place(e AgentEndpoint) AgentEndpoint {
	upstream := parseUpstream(e.Upstream)
	switch {
	case e.URL == "":
		e.Leads = ToNowhere
		return e
	case reaches(upstream, m.options.Capture):
		e.Leads = ToCapture
	case reaches(upstream, m.options.API):
		e.Leads = ToAPI
	default:
		e.Leads = ToElsewhere
	}
	upstream.User = nil
	e.Upstream = strings.TrimPrefix(upstream.String(), "http://")
	return e
}

// forgetFailures is for when another way in has been found: a dropped tunnel must not reconnect unseen behind it.
// The caller holds mu.
func (m *Manager) forgetFailures() {
	m.lost = ""
	if m.own != nil && (m.own.phase == Refused || m.own.phase == Dropped) {
		m.own.stop()
		m.own = nil
	}
}

// ErrNoSuchEndpoint says that an agent's endpoint has gone since it was listed.
var ErrNoSuchEndpoint = errors.New("no running ngrok agent has that endpoint now: choose one from the list, or open a tunnel")

// Repoint makes an endpoint of a running agent lead to the capture listener.
func (m *Manager) Repoint(ctx context.Context, agent, name string) error {
	// A change that stopped half-way would leave the agent with no endpoint.
	ctx = context.WithoutCancel(ctx)
	m.Look(ctx)
	for _, e := range m.State().Agents {
		if e.Agent == agent && e.Name == name {
			defer m.Look(ctx)
			return e.repoint(ctx, m.upstream())
		}
	}
	return ErrNoSuchEndpoint
}

// Open replaces the embedded tunnel, and waits until it is up or refused. The tunnel outlasts ctx.
// With no pasted token it takes the one in the environment or in ngrok.yml, and with no domain the account's own.
func (m *Manager) Open(ctx context.Context, pasted, domain string) (origin string, err error) {
	d, err := m.prepare(pasted, domain)
	if err != nil {
		return "", err
	}
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	e := &embedded{stop: stop, settled: make(chan struct{}), done: make(chan struct{}), redial: make(chan struct{}), phase: Connecting}
	m.replace(e, func() { go m.keepOpen(life, e, d) })
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case <-e.settled:
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	switch e.phase {
	case Refused:
		return "", e.trouble
	case Connecting:
		return "", ErrClosed
	}
	return e.url, nil
}

// ErrClosed says that a tunnel was closed while it was being opened.
var ErrClosed = errors.New("the tunnel was closed before it opened: open it again if you want it")

// Close ends the embedded tunnel, and forgets a refusal or an agent that has gone.
func (m *Manager) Close() { m.replace(nil, func() {}) }

// replace lets the present tunnel end before the next starts, since both would want the same address.
func (m *Manager) replace(next *embedded, start func()) {
	m.switching.Lock()
	defer m.switching.Unlock()
	var old *embedded
	m.change(func() { old, m.own, m.lost = m.own, next, "" })
	if old != nil {
		old.stop()
		<-old.done
	}
	start()
}

// SetTyped takes the origin of another tunnel, or none.
func (m *Manager) SetTyped(origin string) {
	m.change(func() {
		m.typed, m.reach = origin, nil
		if origin != "" {
			m.forgetFailures()
		}
	})
}

// ParseOrigin reads a tunnel's URL or bare domain. An empty text gives an empty origin.
func ParseOrigin(text string) (string, error) {
	if text = strings.TrimSpace(text); text == "" {
		return "", nil
	}
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	// No error repeats the text, which may be a token in the wrong field.
	parsed, target, err := message.ParseURL(text)
	if err != nil || parsed.User != nil || tokenPattern.MatchString(parsed.Host) {
		return "", errors.New("that is not a tunnel's address: give one such as https://example.trycloudflare.com, with no spaces or password")
	}
	origin := (&url.URL{Scheme: parsed.Scheme, Host: strings.ToLower(parsed.Host)}).String()
	if target != "/" {
		return "", fmt.Errorf("leave out the path, since each endpoint adds its own: give %s", origin)
	}
	return origin, nil
}

// ParseToken takes the token from a paste of it, or of the command or the line that ngrok's dashboard shows it in.
func ParseToken(text string) string {
	words := strings.FieldsFunc(text, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`="'`, c) })
	if len(words) == 0 {
		return ""
	}
	return words[len(words)-1]
}
