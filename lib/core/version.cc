#include <gnuradio/djscc/core/version.h>

namespace gr::djscc {

std::string version() { return DJSCC_VERSION; }

} // namespace gr::djscc
