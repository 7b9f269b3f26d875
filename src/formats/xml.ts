/** Text for an attribute or an element. Control characters, which XML cannot hold, become spaces. */
export const escapeXml = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, " ").replace(/[<>&"'\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)
