/** On an answer of `zarrscope view`: the code of the problem whose message is the body. */
export const RELAYED_PROBLEM = "zarrscope-problem";
