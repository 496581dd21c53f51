/** Whether the tunnel dialog is open. The top bar holds it, so that it outlasts the empty list that may have opened it. */
export const tunnelDialog = $state({ open: false })

export function showTunnel(): void {
  tunnelDialog.open = true
}
