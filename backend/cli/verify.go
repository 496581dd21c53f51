package cli

import (
	"fmt"
	"strings"

	"countersign/backend/inspector"
	"countersign/backend/instance"
	"countersign/backend/message"
	"countersign/backend/scheme"

	"github.com/spf13/cobra"
)

type verifyOptions struct {
	scheme  schemeFlags
	secrets secretFlags
	now     timeFlag
	url     string
	asJSON  bool
}

func verifyCommand(config *instance.Config) *cobra.Command {
	var o verifyOptions
	cmd := &cobra.Command{
		Use:   "verify [--scheme S] --secret X FILE",
		Short: "Check a saved request's signature",
		Long: `Check a saved request's signature. FILE is a raw HTTP request; - is standard input.

It exits 0 for valid, 1 for any other verdict, and 2 for bad usage or input.`,
		Example: `  countersign verify --scheme stripe --secret-env STRIPE_WEBHOOK_SECRET request.http
  countersign verify --secret old --secret new --json - < request.http`,
		Args: oneArgument("one file that holds the request"),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	o.scheme.add(cmd, config, "a scheme's `id`, or the path of a scheme file (default: detected)")
	o.secrets.add(cmd)
	o.now.add(cmd, "the time of arrival, in Unix `seconds` (default: the recorded time; with none, age is not judged)")
	cmd.Flags().StringVar(&o.url, "url", "", "the `URL` that the provider posted to, for schemes that sign it")
	cmd.Flags().BoolVar(&o.asJSON, "json", false, "print JSON")
	return cmd
}

func (o *verifyOptions) run(cmd *cobra.Command, path string) error {
	data, err := readInput(cmd, path)
	if err != nil {
		return err
	}
	saved, err := message.ParseRaw(data)
	if err != nil {
		return fmt.Errorf("%s is not a request: %w", path, err)
	}
	in := scheme.Input{Request: saved.Request, URL: o.url, Settings: o.scheme.settings}
	if err := checkURL(o.url); err != nil {
		return err
	}
	if in.Secrets, err = o.secrets.read(cmd); err != nil {
		return err
	}
	if in.Now, err = o.now.or(cmd, saved.At); err != nil {
		return err
	}
	s, result, err := o.check(cmd, o.scheme.catalogue(cmd), in)
	if err != nil {
		return err
	}
	report := inspector.NewReport(s, in, result)
	if saved.Doubt != "" {
		report.Warnings = append(report.Warnings, saved.Doubt)
	}
	if o.asJSON {
		err = printJSON(cmd, report)
	} else {
		newPrinter(cmd).report(report)
	}
	if err == nil && report.Verdict != scheme.Valid {
		return errFailed
	}
	return err
}

// check verifies with the chosen scheme, or with whichever of the likely ones the secret fits.
func (o *verifyOptions) check(cmd *cobra.Command, catalogue scheme.Catalogue, in scheme.Input) (*scheme.Scheme, scheme.Result, error) {
	if o.scheme.name != "" {
		s, err := o.scheme.find(cmd, catalogue)
		if err != nil {
			return nil, scheme.Result{}, err
		}
		return s, s.Verify(in), nil
	}
	candidates := catalogue.Detect(in.Request)
	if len(candidates) == 0 {
		return nil, scheme.Result{Verdict: scheme.Unchecked, Reason: "The request has no signature that a known scheme reads. Name one with --scheme."}, nil
	}
	best, result := candidates[0], candidates[0].Verify(in)
	for _, s := range candidates[1:] {
		if other := s.Verify(in); other.Matched != "" && result.Matched == "" {
			best, result = s, other
		}
	}
	if len(candidates) > 1 {
		result.Reason += fmt.Sprintf(" The request could be from any of %s: choose with --scheme.", strings.Join(candidates.IDs(), ", "))
	}
	return best, result, nil
}
