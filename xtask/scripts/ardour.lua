-- Run by the scripts beside it, inside Ardour: `ardour.lua create|edit|reopen|effect FOLDER`, or
-- `ardour.lua metres FOLDER FRAMES TICK:COUNT/UNIT...`.
local task, folder = arg[1], arg[2]
AudioEngine:set_backend("None (Dummy)", "", "")

-- A project with a MIDI track that plays Squall.
local function create()
	local session = assert(create_session(folder .. "/song", "song", 48000))
	local squall = ARDOUR.LuaAPI.new_plugin_info("Squall", ARDOUR.PluginType.VST3)
	assert(not squall:isnil(), "Ardour does not list Squall")
	local input, output = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
	session:new_midi_track(
		input, output, true, squall, nil, nil, 1, "Drums", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true
	)
	-- Ardour connects a new track in the background, which a busy machine may not get to before the save.
	local track, master = session:route_by_name("Drums"):output(), session:master_out():input()
	for channel = 0, 1 do
		track:audio(channel):connect(master:audio(channel):name())
	end
	return session
end

local function export(session, name, frames)
	local job = session:simple_export()
	job:set_name(name)
	job:set_folder(folder)
	job:set_range(session:current_start_sample(), frames or session:current_end_sample())
	assert(job:set_preset("0a5c1d5e-0000-4000-8000-000000000001"), "the export preset is missing")
	assert(job:check_outputs() and job:run_export(), "Ardour did not export")
	return session
end

-- Loads a preset, moves a control as a user would, and bounces the song.
local function edit()
	local session = assert(load_session(folder .. "/song", "song"))
	local insert = session:route_by_name("Drums"):nth_plugin(0)
	local plugin = insert:to_insert():plugin(0)
	assert(plugin:load_preset(plugin:preset_by_label("house")), "Ardour did not load the preset")
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(index) == "Snare Tone" then
			assert(ARDOUR.LuaAPI.set_processor_param(insert, index, 0.25))
		end
	end
	return export(session, "played")
end

local function reopen()
	return export(assert(load_session(folder .. "/song", "song")), "reopened")
end

-- Bounces a preset through changes of metre, without the region's notes.
local function metres()
	local session = assert(load_session(folder .. "/song", "song"))
	local track = session:route_by_name("Drums")
	local plugin = track:nth_plugin(0):to_insert():plugin(0)
	assert(plugin:load_preset(plugin:preset_by_label("bars")), "Ardour did not load the preset")
	for region in track:to_track():playlist():region_list():iter() do
		region:set_muted(true)
	end
	for index = 4, #arg do
		local tick, count, unit = arg[index]:match("(%d+):(%d+)/(%d+)")
		local map = Temporal.TempoMap.write_copy()
		map:set_meter(Temporal.Meter(tonumber(count), tonumber(unit)), Temporal.timepos_t.from_ticks(tonumber(tick)))
		Temporal.TempoMap.update(map)
	end
	return export(session, "metres", tonumber(arg[3]))
end

-- Puts Squall FX after the instrument, and bounces the song.
local function effect()
	local session = assert(load_session(folder .. "/song", "song"))
	local insert = ARDOUR.LuaAPI.new_plugin(session, "Squall FX", ARDOUR.PluginType.VST3, "")
	assert(not insert:isnil(), "Ardour does not list Squall FX")
	assert(session:route_by_name("Drums"):add_processor_by_index(insert, -1, nil, true) == 0, "Ardour did not add it")
	return export(session, "granulated")
end

local session = ({ create = create, edit = edit, reopen = reopen, metres = metres, effect = effect })[task]()
if task ~= "metres" and task ~= "effect" then
	session:save_state("", false, false, false, false, false)
end
close_session()
