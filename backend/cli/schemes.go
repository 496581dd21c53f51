package cli

import (
	"fmt"
	"text/tabwriter"

	"countersign/backend/inspector"
	"countersign/backend/instance"
	"countersign/backend/message"

	"github.com/spf13/cobra"
)

func schemesCommand(config *instance.Config) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "schemes",
		Short:   "List the signature schemes",
		Example: "  countersign schemes --json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schemes := inspector.DescribeSchemes((&schemeFlags{config: config}).catalogue())
			if asJSON {
				return printJSON(cmd, schemes)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "ID\tNAME\tSIGNATURE\tALGORITHM\tCONFIRMED BY")
			for _, s := range schemes {
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", s.ID, message.Visible(s.Name), message.Visible(s.Signature), s.Algorithm, s.Confirmed)
			}
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}
