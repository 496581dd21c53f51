<!-- @component A verdict in a sentence, and the warnings that go with it. -->
<script lang="ts">
  import type { Report } from '../api/schema'
  import { verdicts, type Look } from '../requests/verdicts'
  import Callout from '../ui/Callout.svelte'
  import Visible from '../ui/Visible.svelte'

  let { report, look = verdicts[report.verdict] }: { report: Report; look?: Look } = $props()
</script>

<Callout tone={look.tone} icon={look.icon}>
  <p data-testid="verdict"><strong class="toned">{look.word}.</strong> <Visible text={report.reason} /></p>
</Callout>
{#each report.warnings ?? [] as text, i (i)}<Callout tone="warn" {text} />{/each}
