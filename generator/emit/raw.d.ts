/** The build and vitest both turn such an import into the text of the file. */
declare module "*?raw" {
  const text: string;
  export default text;
}
