<!-- @component A modal form. It is open for as long as it is mounted. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x'
  import type { Snippet } from 'svelte'
  import Button from './Button.svelte'
  import Callout from './Callout.svelte'

  interface Props {
    title: string
    width?: number
    error?: string
    onclose: () => void
    onsubmit?: () => unknown
    children: Snippet
    footer?: Snippet
  }

  let { title, width = 540, error, onclose, onsubmit, children, footer }: Props = $props()
  const id = $props.id()

  function show(dialog: HTMLDialogElement) {
    const opener = document.activeElement
    dialog.showModal()
    const first =
      dialog.querySelector('[data-autofocus]') ??
      dialog.querySelector('.body :is(input, textarea, select):enabled, .body [contenteditable="true"]')
    if (first instanceof HTMLElement) first.focus()
    return () => opener instanceof HTMLElement && opener.focus()
  }

  function submit(event: SubmitEvent) {
    event.preventDefault()
    onsubmit?.()
  }
</script>

<dialog {@attach show} {onclose} aria-labelledby={id} style:width="{width}px">
  <form onsubmit={submit}>
    <div class="row head">
      <h2 {id} class="grow">{title}</h2>
      <Button kind="ghost" small icon={X} label="Close" onclick={onclose} />
    </div>
    <div class="stack body">{@render children()}</div>
    {#if error}<div class="error"><Callout tone="bad" text={error} /></div>{/if}
    {#if footer}<div class="row foot">{@render footer()}</div>{/if}
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 32px);
    max-height: none;
    margin-top: 6vh;
    padding: 0;
    overflow: visible;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--page);
    box-shadow: var(--shadow);
    color: inherit;
  }
  dialog::backdrop {
    background: rgb(10 12 20 / 40%);
  }
  form {
    display: flex;
    flex-direction: column;
    max-height: 88vh;
  }
  .head {
    padding: 14px 14px 8px 18px;
    font-size: 15px;
  }
  .body {
    gap: 14px;
    padding: 6px 18px 18px;
    overflow: auto;
  }
  .error {
    padding: 0 18px 12px;
  }
  .foot {
    justify-content: flex-end;
    padding: 12px 18px;
    border-top: 1px solid var(--line);
    border-radius: 0 0 10px 10px;
    background: var(--chrome);
  }
</style>
