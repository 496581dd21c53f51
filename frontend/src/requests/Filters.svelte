<script lang="ts">
  import SelectField from '../ui/SelectField.svelte'
  import TextField from '../ui/TextField.svelte'
  import type { Filter } from './list.svelte'
  import { verdicts, type Verdict } from './verdicts'

  let { filter = $bindable() }: { filter: Filter } = $props()

  const anyVerdict = {
    '': 'Any',
    ...Object.fromEntries(Object.entries(verdicts).map(([value, { word }]) => [value, word])),
  }
  const methods = {
    '': 'Any',
    ...Object.fromEntries(['POST', 'GET', 'PUT', 'PATCH', 'DELETE', 'HEAD'].map((m) => [m, m])),
  }
  const periods = { '': 'Any time', '5m': 'Last 5 min', '60m': 'Last hour', '1440m': 'Last day', '10080m': 'Last week' }
  let period = $state('')

  function setPeriod(minutes = '') {
    period = minutes
    filter.since = minutes ? new Date(Date.now() - parseInt(minutes) * 60_000).toISOString() : undefined
  }

  const verdict = (): string => filter.verdict?.[0] ?? ''
  const method = () => filter.method ?? ''
</script>

<div class="filters" role="group" aria-label="Filters">
  <SelectField
    label="Verdict"
    options={anyVerdict}
    bind:value={verdict, (value) => (filter.verdict = value ? [value as Verdict] : undefined)}
  />
  <SelectField label="Method" options={methods} bind:value={method, (value) => (filter.method = value)} />
  <SelectField label="Arrived" options={periods} bind:value={() => period, setPeriod} />
  <div class="event"><TextField label="Event starts with" placeholder="invoice." bind:value={filter.event} /></div>
  <label class="row"><input type="checkbox" bind:checked={filter.pinned} />Pinned</label>
</div>

<style>
  .filters {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    align-items: end;
    gap: 6px;
    padding: 8px;
    border-bottom: 1px solid var(--line);
    background: var(--chrome);
  }
  .event {
    grid-column: span 2;
  }
  label {
    gap: 4px;
    height: 28px;
  }
</style>
