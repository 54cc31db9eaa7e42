// Test files share their modules, since loading the source again for each took a third of the run.
// So what a helper sets up for a file is undone from here: vitest runs setup.ts afresh for each file.
const pending = []

export const afterFile = (undo) => void pending.push(undo)

export async function cleanUp() {
  for (const undo of pending.splice(0).reverse()) await undo()
}
