// Months and weekdays in English, German, French, Spanish, Italian, Portuguese, Dutch and the Nordic languages.
const MONTH_NAMES = [
  "jan january januar janner janv janvier ene enero gen gennaio janeiro januari",
  "feb february februar fev fevr fevrier febrero febbraio fevereiro februari",
  "mar march marz maerz mrz mars marzo marco mrt maart marts",
  "apr april avr avril abr abril aprile",
  "may mai mayo mag maggio maio mei maj",
  "jun june juni juin junio giu giugno junho",
  "jul july juli juil juillet julio lug luglio julho",
  "aug august aout ago agosto augustus augusti",
  "sep sept september septembre septiembre set settembre setembro",
  "oct october okt oktober octobre octubre ott ottobre out outubro",
  "nov november novembre noviembre novembro",
  "dec december dez dezember decembre dic diciembre dicembre dezembro des desember",
];
const WEEKDAY_NAMES = [
  "mon monday montag lundi lunes lunedi maandag",
  "tue tues tuesday dienstag mardi martes martedi dinsdag",
  "wed wednesday mittwoch mercredi miercoles mercoledi woensdag",
  "thu thur thurs thursday donnerstag jeudi jueves giovedi donderdag",
  "fri friday freitag vendredi viernes venerdi vrijdag",
  "sat saturday samstag samedi sabado sabato zaterdag",
  "sun sunday sonntag dimanche domingo domenica zondag",
];

function numbered(names: string[]): (word: string) => number {
  const numbers = new Map(names.flatMap((line, index) => line.split(" ").map((name) => [name, index + 1] as const)));
  return (word) => numbers.get(plainWord(word).replace(/\.$/, "")) ?? Number.NaN;
}

/** Lower case, without accents. */
export function plainWord(word: string): string {
  return word
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");
}

/** 1 for January; NaN for a word that is no month. */
export const monthNamed = numbered(MONTH_NAMES);

/** 1 for Monday; NaN for a word that is no weekday. */
export const weekdayNamed = numbered(WEEKDAY_NAMES);
