<!-- @component Text to edit, in which every character is kept and drawn. It reads value only when it is mounted. -->
<script lang="ts">
  import { history, historyKeymap } from '@codemirror/commands'
  import { EditorView, keymap } from '@codemirror/view'
  import { untrack } from 'svelte'
  import { extensions, type EditorOptions } from './editor'

  let { value = $bindable(), ...options }: { value: string } & EditorOptions = $props()

  function show(parent: HTMLElement) {
    const report = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) value = state.doc.toString()
    })
    const view = untrack(
      () =>
        new EditorView({
          parent,
          doc: value,
          extensions: [extensions(options), history(), keymap.of(historyKeymap), report],
        }),
    )
    return () => view.destroy()
  }
</script>

<div class="editor" {@attach show}></div>

<style>
  .editor {
    height: var(--editor-height, 200px);
    overflow: hidden;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
  }
  .editor:focus-within {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
</style>
