/** The WebAssembly module, in base 64. build.js writes the file that this describes. */
export const base64: string;
