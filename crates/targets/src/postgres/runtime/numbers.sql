-- Arithmetic. Integers stay integers; a float among the arguments makes the result a float.

CREATE OR REPLACE FUNCTION dlx_overflow(operation text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT '!overflow in `' || operation || '`: the result does not fit in 64 bits'
$$;

CREATE OR REPLACE FUNCTION dlx_checked(operation text, n numeric) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    IF n BETWEEN -9223372036854775808 AND 9223372036854775807 THEN
        RETURN dlx_int(n::bigint);
    END IF;
    RETURN dlx_overflow(operation);
END $$;

-- The server has no remainder of floats, but scaled to integers it is exact.
CREATE OR REPLACE FUNCTION dlx_remainder(x float8, y float8) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$
    SELECT sign(x) * power(2::float8, low)
        * mod(a.mantissa * power(2::numeric, a.exponent - low), b.mantissa * power(2::numeric, b.exponent - low))::float8
    FROM dlx_binary(dlx_float(x)) AS a, dlx_binary(dlx_float(y)) AS b, least(a.exponent, b.exponent) AS low
$$;

-- The server raises one error for a result that is too large, and for one that is too small.
CREATE OR REPLACE FUNCTION dlx_floating(operation text, x float8, y float8) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN dlx_float(CASE operation WHEN '+' THEN x + y WHEN '-' THEN x - y WHEN '*' THEN x * y WHEN '/' THEN x / y
        WHEN 'mod' THEN dlx_remainder(x, y) ELSE power(x, y) END);
EXCEPTION WHEN numeric_value_out_of_range THEN
    RETURN CASE WHEN CASE operation WHEN '*' THEN abs(x) < 1 OR abs(y) < 1 WHEN '/' THEN abs(x) < abs(y)
        WHEN 'pow' THEN (abs(x) < 1) = (y > 0) END THEN dlx_float(0) ELSE dlx_overflow(operation) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_arithmetic(operation text, a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x numeric;
    y numeric;
BEGIN
    IF ascii(a) >= 97 OR ascii(b) >= 97 THEN
        RETURN dlx_need(operation, 'a number', 'if', a, b);
    ELSIF operation IN ('/', 'mod') AND b IN ('B0', 'B0.0000000000000000') THEN
        RETURN '!division by zero';
    ELSIF NOT (dlx_is_int(a) AND dlx_is_int(b)) THEN
        RETURN dlx_floating(operation, dlx_real(a), dlx_real(b));
    END IF;
    x := dlx_whole(a);
    y := dlx_whole(b);
    RETURN dlx_checked(operation, CASE operation WHEN '+' THEN x + y WHEN '-' THEN x - y WHEN '*' THEN x * y
        WHEN '/' THEN div(x, y) ELSE mod(x, y) END);
END $$;

CREATE OR REPLACE FUNCTION dlx_subtract(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN a ^@ 's' THEN dlx_sift('-', a, b, false) ELSE dlx_arithmetic('-', a, b) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_negate(a text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_arithmetic('-', 'B0', a)
$$;

CREATE OR REPLACE FUNCTION dlx_abs(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN coalesce(dlx_need('abs', 'a number', 'if', a), CASE WHEN ascii(a) <= 65 THEN dlx_negate(a) ELSE a END);
END $$;

CREATE OR REPLACE FUNCTION dlx_pow(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x float8;
    y float8;
BEGIN
    IF ascii(a) >= 97 OR ascii(b) >= 97 THEN
        RETURN dlx_need('pow', 'a number', 'if', a, b);
    END IF;
    x := dlx_real(a);
    y := dlx_real(b);
    IF x < 0 AND y <> trunc(y) THEN
        RETURN dlx_wrong('pow', 'a whole power for a negative base', b);
    ELSIF x = 0 AND y < 0 THEN
        RETURN '!division by zero';
    ELSIF y < 0 OR NOT (dlx_is_int(a) AND dlx_is_int(b)) THEN
        RETURN dlx_floating('pow', x, y);
    ELSIF y > 4294967295 OR abs(x) > 1 AND y > 63 THEN
        RETURN dlx_overflow('pow');
    ELSIF abs(x) <= 1 THEN
        RETURN dlx_int(power(x, y)::bigint);
    END IF;
    RETURN dlx_checked('pow', power(dlx_whole(a)::numeric, dlx_whole(b)));
END $$;

CREATE OR REPLACE FUNCTION dlx_sqrt(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(a) NOT BETWEEN 66 AND 96 THEN
        RETURN dlx_wrong('sqrt', 'a number that is not negative', a);
    END IF;
    RETURN dlx_float(sqrt(dlx_real(a)));
END $$;

CREATE OR REPLACE FUNCTION dlx_rounded(operation text, a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x float8;
BEGIN
    IF ascii(a) >= 97 OR dlx_is_int(a) THEN
        RETURN coalesce(dlx_need(operation, 'a number', 'i', a), a);
    END IF;
    x := dlx_real(a);
    x := CASE operation WHEN 'floor' THEN floor(x) WHEN 'ceil' THEN ceil(x)
        ELSE trunc(x) + CASE WHEN abs(x - trunc(x)) >= 0.5 THEN sign(x) ELSE 0 END END;
    IF x < -9223372036854775808 OR x >= 9223372036854775808 THEN
        RETURN dlx_overflow(operation);
    END IF;
    RETURN dlx_int(x::bigint);
END $$;

CREATE OR REPLACE FUNCTION dlx_to_float(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(a) >= 97 THEN
        RETURN dlx_wrong('to_float', 'a number', a);
    END IF;
    RETURN dlx_float(dlx_real(a));
END $$;

CREATE OR REPLACE FUNCTION dlx_to_number(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    t text COLLATE "C" := substr(a, 2);
BEGIN
    IF NOT a ^@ 'a' THEN
        RETURN coalesce(dlx_need('to_number', 'a symbol', 'if', a), a);
    ELSIF t ~ '^[-+]?0*[0-9]{1,19}$' THEN
        IF t::numeric BETWEEN -9223372036854775808 AND 9223372036854775807 THEN
            RETURN dlx_int(t::bigint);
        END IF;
    ELSIF t !~ '^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$' THEN
        RETURN '';
    END IF;
    BEGIN
        RETURN dlx_float(t::float8);
    EXCEPTION WHEN numeric_value_out_of_range THEN
        RETURN CASE WHEN log(abs(substring(t FROM '^[^eE]*')::numeric)) + coalesce(substring(t FROM '[eE](.*)')::numeric, 0) < 0
            THEN dlx_float(0) ELSE '' END;
    END;
END $$;

-- `sum` or `mean`, from the sum of the integers and all else in order.
CREATE OR REPLACE FUNCTION dlx_total(operation text, count bigint, ints numeric, others text[]) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    v text;
    total float8 := 0;
BEGIN
    IF operation = 'sum' AND others IS NULL THEN
        RETURN dlx_checked(operation, coalesce(ints, 0));
    ELSIF count = 0 THEN
        RETURN '';
    END IF;
    FOREACH v IN ARRAY coalesce(others, '{}') LOOP
        IF ascii(v) >= 97 THEN
            RETURN dlx_wrong(operation, 'a number', v);
        END IF;
        total := total + dlx_real(v);
    END LOOP;
    RETURN dlx_floating('/', total + coalesce(ints, 0)::float8, CASE operation WHEN 'mean' THEN count ELSE 1 END);
EXCEPTION WHEN numeric_value_out_of_range THEN
    RETURN dlx_overflow(operation);
END $$;
