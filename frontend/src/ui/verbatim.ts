/** Attributes that keep a platform from changing what is typed. */
export const verbatim = { autocomplete: 'off', autocapitalize: 'off', autocorrect: 'off', spellcheck: false } as const
