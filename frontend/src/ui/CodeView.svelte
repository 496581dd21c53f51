<!-- @component Text to read, select and search. Only what is on screen is drawn. -->
<script lang="ts">
  import { EditorState } from '@codemirror/state'
  import { EditorView } from '@codemirror/view'
  import { extensions, type EditorOptions } from './editor'

  let { text, label, language, exact, table }: { text: string } & EditorOptions = $props()

  // An equal value from a fresh fetch must not rebuild the view, and lose the reader's place.
  const doc = $derived(text)
  const syntax = $derived(language)

  function show(parent: HTMLElement) {
    const options = extensions({ label, language: syntax, exact, table })
    const view = new EditorView({
      parent,
      doc,
      extensions: [options, EditorState.readOnly.of(true), EditorView.editable.of(false)],
    })
    return () => view.destroy()
  }
</script>

<div class="code" {@attach show}></div>

<style>
  .code {
    flex: 1;
    min-height: 0;
    max-height: inherit;
  }
  .code:has(:global(.cm-content:focus-visible)) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
