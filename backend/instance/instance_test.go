package instance_test

import (
	"os"
	"strings"
	"testing"

	"countersign/backend/instance"
	"countersign/backend/internal/apptest"

	"github.com/stretchr/testify/require"
)

func TestInstanceFileLastsAsLongAsTheApp(t *testing.T) {
	app := apptest.Start(t)
	info, err := instance.ReadInfo(app.Config.Folder)
	require.NoError(t, err)
	require.Equal(t, instance.Info{Capture: app.Capture, API: app.API, Token: app.Token, PID: os.Getpid()}, info)
	require.Regexp(t, `^http://127\.0\.0\.1:\d+$`, info.Capture)
	require.NoError(t, app.Stop())
	_, err = instance.ReadInfo(app.Config.Folder)
	require.ErrorIs(t, err, os.ErrNotExist)
}

func TestWhatStopsAStartHasAWayOut(t *testing.T) {
	app := apptest.Start(t)
	taken := strings.TrimPrefix(app.Capture, "http://")
	for want, config := range map[string]instance.Config{
		"already running on .* --data":         app.Config,
		taken + " is already in use.*--listen": {Folder: t.TempDir(), Listen: taken, API: "0"},
		"already in use.*--api":                {Folder: t.TempDir(), Listen: "0", API: taken},
		"loopback only":                        {Folder: t.TempDir(), Listen: "0", API: "0.0.0.0:0"},
		"--listen takes a port":                {Folder: t.TempDir(), Listen: "http://localhost:80"},
	} {
		config.NgrokConfig = "off"
		_, err := instance.Start(t.Context(), config)
		require.Regexp(t, want, err.Error())
	}
	_, err := instance.ReadInfo(app.Config.Folder)
	require.NoError(t, err, "a refused second copy leaves the first one's file")
}
