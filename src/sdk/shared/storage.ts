/** The part of `localStorage` that the client uses. */
export interface ClientStorage {
  getItem(key: string): string | null | undefined
  setItem(key: string, value: string): void
}

function browserStorage(): ClientStorage | undefined {
  try {
    return typeof window === 'undefined' ? undefined : window.localStorage
  } catch {
    // A sandboxed frame throws at the mere mention.
    return undefined
  }
}

/** JSON under one prefix. Storage may be full, forbidden or damaged, and the client carries on without. */
export class Shelf {
  constructor(
    private readonly prefix: string,
    private readonly onError: (error: unknown) => void,
    private readonly storage = browserStorage(),
  ) {}

  read(name: string): unknown {
    try {
      return JSON.parse(this.storage?.getItem(`${this.prefix}:${name}`) ?? 'null')
    } catch (error) {
      this.onError(error)
      return null
    }
  }

  write(name: string, value: unknown): void {
    try {
      this.storage?.setItem(`${this.prefix}:${name}`, JSON.stringify(value))
    } catch (error) {
      this.onError(error)
    }
  }
}
