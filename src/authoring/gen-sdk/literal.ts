/** A string literal, for JavaScript or TypeScript, that can end no comment, line or `<script>` around it. */
export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(
    /[^ -~]|<|(?<=\*)\//g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
