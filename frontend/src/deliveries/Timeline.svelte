<!-- @component Delivers a request as its provider would, and draws the attempts. -->
<script lang="ts">
  import Play from '@lucide/svelte/icons/play'
  import { api, byId, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import type { Timeline } from '../api/schema'
  import Button from '../ui/Button.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import { clock, span, statusTone } from '../ui/format'
  import Segmented from '../ui/Segmented.svelte'
  import { attempt } from '../ui/toasts.svelte'
  import type { Resender } from './resender.svelte'

  let { resender }: { resender: Resender } = $props()

  const speeds = [
    { value: '1', label: 'Real time' },
    { value: '60', label: '60×' },
    { value: '3600', label: '3,600×' },
  ]
  const endings: Record<Timeline['state'], string> = {
    running: 'Sending…',
    delivered: 'Delivered.',
    final: 'The provider does not retry that answer, so the event is lost.',
    exhausted: 'No attempt is left, so the event is lost.',
    cancelled: 'Cancelled.',
  }
  let speed = $state('3600')

  const request = $derived(resender.request)
  const query = new Query(
    () => request.id,
    (id, signal) => unwrap(api.GET('/api/v1/requests/{id}/schedule', { ...byId(id), signal })),
    ['deliveries', 'config'],
  )
  const schedule = $derived(query.value)
  const started = $derived(!!schedule?.started)
  const running = $derived(started && schedule?.timeline.state === 'running')
  const after = (seconds: number) =>
    seconds >= 60 && seconds < 900 && seconds % 60 === 0 ? `${seconds / 60} min` : span(seconds)
  const cancel = () => attempt(() => unwrap(api.DELETE('/api/v1/requests/{id}/play', byId(request.id))))
</script>

{#if schedule && request.signature.scheme_name}
  {@const { policy, timeline } = schedule}
  <Disclosure summary="Deliver as {request.signature.scheme_name} would" open={started}>
    <div class="stack well">
      <p class="muted small">
        {policy.timeout
          ? `It waits ${policy.timeout} s for an answer.`
          : `It does not say how long it waits, so ${schedule.wait} s is our assumption.`}
        {#if policy.retried}It retries {policy.retried.join(', ')} and no answer at all.{:else if policy.delays}It
          retries anything but 2xx.{:else if !policy.note}No retries are known.{/if}
        {policy.note}
      </p>
      <ol aria-label="Attempts">
        {#each timeline.attempts as { offset, assumed, made, status }, i (i)}
          <li class:assumed class:made data-tone={made ? statusTone(status) : 'plain'}>
            <span class="node">{made ? status || 'none' : i + 1}</span>
            <span class="small">{i ? after(offset) : 'Start'}</span>
            {#if assumed}<span class="muted guess">assumed</span>{/if}
          </li>
        {/each}
      </ol>
      <div class="row controls">
        {#if running}
          <Button onclick={cancel}>Cancel</Button>
        {:else}
          <Button icon={Play} onclick={() => resender.play(Number(speed))}>Start</Button>
          <Segmented label="Speed" options={speeds} bind:value={speed} />
        {/if}
        <span class="small" role="status">
          {#if timeline.next}The next attempt is at {clock(timeline.next)}.{:else if started}{endings[
              timeline.state
            ]}{/if}
        </span>
      </div>
    </div>
  </Disclosure>
{/if}

<style>
  ol {
    display: flex;
    flex-wrap: wrap;
    row-gap: 8px;
  }
  li {
    position: relative;
    display: flex;
    flex: 1 0 58px;
    flex-direction: column;
    align-items: center;
    max-width: 110px;
  }
  li + li::before {
    content: '';
    position: absolute;
    top: 11px;
    right: calc(50% + 22px);
    width: calc(100% - 44px);
    border-top: 1px solid var(--line-strong);
  }
  .assumed.assumed::before {
    border-top-style: dashed;
  }
  .node {
    min-width: 38px;
    border: 1px solid var(--line-strong);
    border-radius: 11px;
    color: var(--muted);
    font-size: 11px;
    font-weight: 600;
    line-height: 20px;
    text-align: center;
  }
  .made .node {
    border-color: var(--tone);
    background: var(--tone-soft);
    color: var(--tone);
  }
  .guess {
    font-size: 11px;
    line-height: 1;
  }
  .controls {
    flex-wrap: wrap;
  }
</style>
