// Times come from the server on the site's clocks, and are shown on those, wherever the browser is.

const dayMS = 86_400_000;

/**
 * @param {string} time in RFC 3339
 * @returns {string} such as "18:05"
 */
export const timeOfDay = (time) => time.slice(11, 16);

/**
 * @param {string} time in RFC 3339, or without its offset
 * @returns {string} such as "Thu 24 Dec"
 */
export function dayOf(time) {
  const [weekday, day, month] = new Date(time.slice(0, 10)).toUTCString().replace(",", "").split(" ");
  return `${weekday} ${Number(day)} ${month}`;
}

/**
 * Says as little of the date as will do.
 * @param {string} time in RFC 3339
 */
export function briefly(time) {
  const offset = Date.parse(`${time.slice(0, 19)}Z`) - Date.parse(time);
  const days = Date.parse(time.slice(0, 10)) / dayMS - Math.floor((Date.now() + offset) / dayMS);
  if (days === 0) return timeOfDay(time);
  return `${days > 0 && days < 7 ? dayOf(time).slice(0, 3) : dayOf(time)} ${timeOfDay(time)}`;
}

/**
 * @param {string} time
 * @param {number} days
 * @returns {string} the date, such as "2026-12-24"
 */
export function daysLater(time, days) {
  return new Date(Date.parse(time.slice(0, 10)) + days * dayMS).toISOString().slice(0, 10);
}
