/**
 * Asks the API, or posts to it if there is a body. What it throws has a message for people.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<T>}
 */
export async function callAPI(path, body) {
  const patienceMS = 15_000;
  const request = body ? { method: "POST", body: JSON.stringify(body) } : {};
  const response = await fetch(path, { ...request, signal: AbortSignal.timeout(patienceMS) }).catch(() => null);
  if (response?.status === 401) location.reload(); // the token has changed
  const answer = await response?.json().catch(() => null);
  if (!response?.ok || !answer) throw new Error(answer?.error ?? "lumen does not answer.");
  return answer;
}
