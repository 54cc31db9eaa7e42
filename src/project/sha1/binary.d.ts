/** kernel.as.ts as the build compiles it, in base64. As a module, it goes into any bundle. */
export declare const KERNEL: string
