/** Reactive stores such as Vue's leave a sealed object alone. Behind their proxy, its private fields would throw. */
export const unproxied = Object.seal
