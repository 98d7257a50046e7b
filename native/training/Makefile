# Builds the library that lab.py loads. For speed, set INSTRUCTIONS to the flags of a wider build in binding.gyp.
OUT := ../../.cache/lab
SOURCES := lab.cc $(wildcard $(addprefix ../engine/,$(addsuffix /*.cc,base features extract match)))
OBJECTS := $(patsubst %.cc,$(OUT)/%.o,$(notdir $(SOURCES)))
CXXFLAGS := -std=c++20 -O3 -fPIC -fno-semantic-interposition -MMD -MP $(INSTRUCTIONS) \
	-ffp-contract=off -fno-math-errno -fno-trapping-math -Wall -Wextra
VPATH := $(sort $(dir $(SOURCES)))

$(OUT)/lab.so: $(OBJECTS)
	$(CXX) -shared -o $@.new $^ && mv $@.new $@

$(OUT)/%.o: %.cc
	mkdir -p $(OUT) && $(CXX) $(CXXFLAGS) -c -o $@ $<

-include $(OBJECTS:.o=.d)
