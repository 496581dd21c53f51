package secrets

import (
	"context"
	"slices"
	"time"

	"github.com/godbus/dbus/v5"
)

// hasKeychain asks the session bus for a Secret Service. It starts neither the bus nor the service.
func hasKeychain() bool {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	bus, err := dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx))
	if err != nil {
		return false
	}
	defer bus.Close()
	if bus.Auth(nil) != nil || bus.Hello() != nil {
		return false
	}
	for _, method := range []string{"ListNames", "ListActivatableNames"} {
		var names []string
		err := bus.BusObject().CallWithContext(ctx, "org.freedesktop.DBus."+method, 0).Store(&names)
		if err == nil && slices.Contains(names, "org.freedesktop.secrets") {
			return hasCollection(ctx, bus)
		}
	}
	return false
}

// hasCollection reports whether the service has a keyring to put anything in. On a server it often has none.
func hasCollection(ctx context.Context, bus *dbus.Conn) bool {
	var collection dbus.ObjectPath
	service := bus.Object("org.freedesktop.secrets", "/org/freedesktop/secrets")
	err := service.CallWithContext(ctx, "org.freedesktop.Secret.Service.ReadAlias", 0, "default").Store(&collection)
	return err == nil && collection != "/"
}
