#pragma once

#include "modem/acquisition.h"

#include <gnuradio/djscc/modem/burst_receiver.h>

namespace gr::djscc::modem {

//! Tracks an acquired burst, measures its signal and noise, and makes its LLRs.
received_burst demodulate(const baseband& signal,
                          const layout& shape,
                          const acquired_burst& burst,
                          int sps);

} // namespace gr::djscc::modem
