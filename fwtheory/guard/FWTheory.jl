"""
Speaks the line protocol of `fwtheory guard`, with the standard library alone.

    include(ENV["FWTHEORY_JL"])  # the guard sets this to the path of this file
    FWTheory.serve(task -> my_iterates(task.f, task.grad!, task.lmo, task.start, task.steps))
"""
module FWTheory

using LinearAlgebra: dot

const Point = Vector{Float64}

"""
Minimise `f` from `start`, for `steps` steps. `grad!(storage, x)` fills `storage`, and `lmo(g)` is a best vertex.

What a request does not give is `nothing`. `blocks` count from 1, and `request` holds every key as it came.
A matrix of the set's `shape` is a vector row by row, which `matrix` turns back.
"""
Base.@kwdef struct GuardTask
    method::String
    rule::Union{String,Nothing}
    steps::Int
    start::Point
    beta::Float64
    f::Function
    grad!::Function
    lmo::Function
    vertices::Union{Vector{Point},Nothing}
    Q::Union{Matrix{Float64},Nothing}
    c::Union{Point,Nothing}
    family::Union{String,Nothing}
    radius::Union{Float64,Nothing}
    k::Union{Int,Nothing}
    lower::Union{Point,Nothing}
    upper::Union{Point,Nothing}
    shape::Union{Tuple{Int,Int},Nothing}
    blocks::Union{Vector{Vector{Int}},Nothing}
    request::Dict{String,Any}
end

"The point as a matrix of the task's shape."
matrix(task::GuardTask, x::AbstractVector) = permutedims(reshape(x, reverse(task.shape)))

"A copy in doubles, of a matrix row by row."
flat(x::AbstractVector) = Point(x)
flat(x::AbstractMatrix) = Point(vec(permutedims(x)))

"""
    serve(solve)

Answers requests until the input ends. `solve(task)` returns x₁ and up to `task.steps` further iterates.
An exception fails that problem alone, and what `solve` prints goes to standard error.
"""
function serve(solve)
    replies = stdout
    redirect_stdout(stderr) do
        for line in eachline(stdin)
            isempty(strip(line)) && continue
            println(replies, reply_to(solve, line))
            flush(replies)
        end
    end
end

function reply_to(solve, line)
    evaluated = Point[]
    try
        task = task_of(parse_json(line), evaluated)
        # One too many is enough to show the fault, also of an iterator that never ends.
        iterates = Point[flat(x) for x in Iterators.take(solve(task), task.steps + 2)]
        return "{\"x\": $(json(iterates)), \"evaluated\": $(json(evaluated))}"
    catch failure
        failure isa InterruptException && rethrow()
        return "{\"error\": $(json(sprint(showerror, failure)))}"
    end
end

function task_of(request, evaluated)
    given(read, key, from=request) = haskey(from, key) ? read(from[key]) : nothing
    set = get(request, "set", Dict{String,Any}())
    steps, start = Int(request["steps"]), Point(request["start"])
    vertices = given(rows -> Point[Point(row) for row in rows], "vertices")
    value, gradient = objective(request)

    # The guard checks that f is asked only within the set. The length of a reply is limited.
    function noted(x)
        point = flat(x)
        length(evaluated) < 10 * steps && all(isfinite, point) && push!(evaluated, point)
        return point
    end
    like(x, point) = x isa AbstractMatrix ? permutedims(reshape(point, reverse(size(x)))) : point
    function lmo(g)
        vertices === nothing && error("this set has no vertices; build its oracle from family and radius")
        direction = flat(g)
        return like(g, copy(vertices[argmin([dot(v, direction) for v in vertices])]))
    end

    return GuardTask(;
        method=request["method"],
        rule=request["rule"],
        steps,
        start,
        beta=request["beta"],
        f=x -> value(noted(x)),
        (grad!)=(storage, x) -> storage .= like(x, gradient(noted(x))),
        lmo,
        vertices,
        Q=given(matrix_of_rows, "Q"),
        c=given(Point, "c"),
        family=given(String, "family"),
        radius=given(Float64, "radius"),
        k=given(Int, "k", set),
        lower=given(Point, "lower"),
        upper=given(Point, "upper"),
        shape=given(sides -> (Int(sides[1]), Int(sides[2])), "shape"),
        blocks=given(blocks -> [Vector{Int}(block) .+ 1 for block in blocks], "blocks"),
        request,
    )
end

matrix_of_rows(rows) = Float64[rows[i][j] for i in eachindex(rows), j in eachindex(rows[1])]

"f and its gradient, in the form that the request names."
function objective(request)
    c = Point(request["c"])
    if !haskey(request, "A")
        Q = matrix_of_rows(request["Q"])
        return x -> dot(x, Q * x) / 2 + dot(c, x), x -> Q * x + c
    end
    A = matrix_of_rows(request["A"])
    if request["form"] == "logistic"
        softplus(z) = max(z, 0) + log1p(exp(-abs(z)))
        return x -> sum(softplus, A * x) + dot(c, x), x -> A' * exp.(-softplus.(-A * x)) + c
    end
    b = Point(request["b"])
    if request["form"] == "huber"
        threshold = Float64(request["huber"])
        clipped(r) = clamp(r, -threshold, threshold)
        huber(r) = clipped(r) * (r - clipped(r) / 2)
        return x -> sum(huber, A * x - b) + dot(c, x), x -> A' * clipped.(A * x - b) + c
    end
    return x -> sum(abs2, A * x - b) / 2, x -> A' * (A * x - b)
end

# JSON, as far as the protocol uses it. Every number is read as a double.

const TOKEN = r"\"(?:[^\"\\]|\\.)*\"|[\[\]{}]|[^\s,:\[\]{}\"]+"
const WORDS = Dict{String,Any}("null" => nothing, "true" => true, "false" => false)

parse_json(line) = take_value!(String[found.match for found in eachmatch(TOKEN, line)])

function take_value!(tokens)
    token = popfirst!(tokens)
    if token == "[" || token == "{"
        items = Any[]
        while !(first(tokens) in ("]", "}"))
            push!(items, take_value!(tokens))
        end
        popfirst!(tokens)
        token == "[" && return items
        return Dict{String,Any}(items[at] => items[at+1] for at in 1:2:length(items))
    end
    startswith(token, '"') && return unescape_string(token[2:end-1])
    return haskey(WORDS, token) ? WORDS[token] : parse(Float64, token)
end

# The guard reads NaN and Infinity, and reports them as the solver's fault.
json(number::Float64) = isinf(number) ? (number > 0 ? "Infinity" : "-Infinity") : string(number)
json(items::Vector) = "[" * join(String[json(item) for item in items], ",") * "]"
json(text::String) = "\"" * replace(text, '\\' => "\\\\", '"' => "\\\"", r"[\x00-\x1f]" => " ") * "\""

end
