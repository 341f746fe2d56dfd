/** Without what chat and e-mail put around and into an address: quotes, brackets, line breaks, invisible characters. */
export function unwrapAddress(text: string): string {
  const joined = text
    // Between letters of other scripts, and in emoji, joiners belong to the name.
    .replace(/(?![\u200c\u200d](?![ -~]|$))\p{Cf}/gu, "")
    .replace(/[\r\n][\s>]*/g, "")
    .trim();
  const [, opening, inside] = /^([\p{Quotation_Mark}`<]+)(.*)$/su.exec(joined) ?? [];
  if (opening) return inside!.replace(/[\p{Quotation_Mark}`>]{1,3}[.,;:!?)]*$/u, "").trim();
  return joined;
}
