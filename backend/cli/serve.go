package cli

import (
	"errors"
	"fmt"

	"countersign/backend/instance"

	"github.com/spf13/cobra"
)

func addressFlags(cmd *cobra.Command, config *instance.Config) {
	cmd.Flags().StringVar(&config.Listen, "listen", "", "the `address` that providers reach (default "+instance.DefaultListen+"; port 0 picks a free one)")
	cmd.Flags().StringVar(&config.API, "api", "", "the loopback `address` of the API and the interface (default "+instance.DefaultAPI+")")
}

func serveCommand(config *instance.Config) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run without a window, and print a link for a browser",
		Example: `  countersign serve
  countersign serve --listen 9000 --data ./hooks`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return serve(cmd, *config) },
	}
	addressFlags(cmd, config)
	return cmd
}

func serve(cmd *cobra.Command, config instance.Config) error {
	running, err := instance.Start(cmd.Context(), config)
	if other, ok := errors.AsType[*instance.RunningError](err); ok && other.Info.API != "" {
		return fmt.Errorf("%w\nIt is at %s", err, other.Info.Link())
	} else if err != nil {
		return err
	}
	out := newPrinter(cmd)
	out.row("Capture", running.Capture)
	out.row("Open", running.Link())
	for _, problem := range running.Inspector.Status().Problems {
		out.row("Warning", problem.Text)
	}
	out.line(out.paint(dim, "Press Ctrl+C to stop."))
	<-cmd.Context().Done()
	return running.Stop()
}
