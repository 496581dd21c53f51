// WebKit on macOS has no window.confirm.

interface Question {
  title: string
  text: string
  /** The label of the button that agrees. */
  action: string
}

export const asking = $state<{ question?: Question & { answer: (agreed: boolean) => void } }>({})

export function confirm(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    asking.question = {
      ...question,
      answer(agreed) {
        asking.question = undefined
        resolve(agreed)
      },
    }
  })
}
