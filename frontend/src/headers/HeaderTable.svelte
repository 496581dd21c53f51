<script lang="ts">
  import type { Header } from '../api/schema'
  import Visible from '../ui/Visible.svelte'

  let { headers, label }: { headers: Header[]; label: string } = $props()
</script>

<table class="mono" aria-label={label}>
  <tbody>
    {#each headers as { name, value, used }, i (i)}
      <tr class:used>
        <th scope="row"><Visible text={name} /></th>
        <td>
          {#if used}<span class="mark">used by the scheme</span>{/if}<Visible text={value} />
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  tr + tr {
    border-top: 1px solid var(--line);
  }
  th,
  td {
    padding: 4px 8px;
    text-align: left;
    vertical-align: top;
    overflow-wrap: anywhere;
  }
  th {
    width: 32%;
    color: var(--muted);
    font-weight: 400;
  }
  td {
    word-break: break-all;
  }
  .used {
    background: var(--accent-soft);
  }
  .used th {
    color: var(--accent);
    font-weight: 600;
  }
  .mark {
    float: right;
    margin-left: 12px;
    color: var(--accent);
    font: 500 11px/19px var(--sans);
    -webkit-user-select: none;
    user-select: none;
  }
</style>
